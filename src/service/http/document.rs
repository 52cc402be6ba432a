//! The parts of the OpenAPI document that no single handler gives.

use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};

use super::Problem;

#[derive(OpenApi)]
#[openapi(
    info(
        title = "touchdown",
        description = "Finds at what load, when and where an electrostatically pulled MEMS plate touches down. \
                       Replies may gain fields and their enums may gain values. A token is needed only on a server \
                       that has issued any.",
        license(name = "MIT OR Apache-2.0", identifier = "MIT OR Apache-2.0")
    ),
    components(schemas(Problem), responses(Problem)),
    security(("token" = []), ())
)]
struct Api;

pub fn frame() -> utoipa::openapi::OpenApi {
    let mut api = Api::openapi();
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    api.components.get_or_insert_default().add_security_scheme("token", bearer);
    api
}
