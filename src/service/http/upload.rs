//! A body that may be a form with a job and an outline file.

use axum::extract::{DefaultBodyLimit, FromRequest, Multipart, Request};
use axum::http::header;
use utoipa::ToSchema;

use super::body::Body;
use super::problem::Kind;
use super::{App, Problem};
use formats::outline::Choice;
use study::refusal::quoted;

pub enum Upload {
    Plain(Vec<u8>),
    Form { job: Option<Vec<u8>>, outline: Option<Vec<u8>> },
}

/// GDSII, OASIS, CIF, DXF, SVG or a list of points, gzipped or not.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
pub struct File(());

#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the API")]
pub struct JobForm {
    job: FormJob,
    #[schema(inline)]
    outline: File,
}

/// A job's request without `geometry`, and with `outline` to say what the file's layers are.
#[derive(ToSchema)]
#[expect(dead_code, reason = "it only describes the API")]
struct FormJob {
    outline: Option<Choice>,
}

impl FromRequest<App> for Upload {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Result<Self, Problem> {
        let content_type = request.headers().get(header::CONTENT_TYPE).cloned();
        let Body(bytes) = Body::from_request(request, app).await?;
        let is_form =
            |value: &header::HeaderValue| value.as_bytes().to_ascii_lowercase().starts_with(b"multipart/form-data");
        let Some(content_type) = content_type.filter(is_form) else { return Ok(Self::Plain(bytes)) };

        let mut request = Request::new(bytes.into());
        request.headers_mut().insert(header::CONTENT_TYPE, content_type);
        // The body has been held to the server's own limit.
        DefaultBodyLimit::disable().apply(&mut request);
        let malformed = |cause: String| {
            Problem::new(
                Kind::MalformedBody,
                format!("{cause}. Send a form as `curl -F job=@FILE -F outline=@FILE` does."),
            )
        };
        let mut form = Multipart::from_request(request, app).await.map_err(|error| malformed(error.body_text()))?;
        let (mut job, mut outline) = (None, None);
        while let Some(part) = form.next_field().await.map_err(|error| malformed(error.body_text()))? {
            let slot = match part.name() {
                Some("job") if job.is_none() => &mut job,
                Some("outline") if outline.is_none() => &mut outline,
                name => {
                    return Err(malformed(format!(
                        "The part {} is unknown or repeated",
                        quoted(name.unwrap_or_default())
                    )));
                }
            };
            *slot = Some(part.bytes().await.map_err(|error| malformed(error.body_text()))?.to_vec());
        }
        Ok(Self::Form { job, outline })
    }
}
