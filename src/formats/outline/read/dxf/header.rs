//! What the header of a DXF file says of its unit and its code page.

use encoding_rs::Encoding;

use super::super::notes::Remark;
use super::super::sheet::Sheet;
use super::pairs::Fields;
use study::Refusal;

/// AutoCAD allows 255 characters, of up to four bytes.
pub const LONGEST_NAME: usize = 1024;

const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// Metres in each unit that `$INSUNITS` can name, from 1 on.
#[rustfmt::skip]
const UNITS: [f64; 24] = [
    0.0254, 0.3048, 1609.344, 1e-3, 1e-2, 1.0, 1e3, 2.54e-8, 2.54e-5, 0.9144, 1e-10, 1e-9, 1e-6, 0.1, 10.0, 100.0, 1e9,
    1.495978707e11, 9.4607304725808e15, 3.085677581e16,
    SURVEY_FOOT, SURVEY_FOOT / 12.0, SURVEY_FOOT * 3.0, SURVEY_FOOT * 5280.0,
];

#[derive(Default)]
pub struct Header {
    unit_code: f64,
    code_page: Option<&'static Encoding>,
}

impl Header {
    pub fn read(&mut self, section: Fields) -> Result<(), Refusal> {
        for variable in section.parts(9) {
            if variable.0[0].is(9, "$INSUNITS") {
                self.unit_code = variable.number(70, 0.0)?;
            } else if variable.0[0].is(9, "$DWGCODEPAGE") {
                self.code_page = match String::from_utf8_lossy(variable.text(3)).to_lowercase().as_str() {
                    "ansi_932" => Some(encoding_rs::SHIFT_JIS),
                    "ansi_936" => Some(encoding_rs::GBK),
                    "ansi_949" => Some(encoding_rs::EUC_KR),
                    "ansi_950" => Some(encoding_rs::BIG5),
                    other => Encoding::for_label(other.replace("ansi_", "windows-").as_bytes()),
                };
            }
        }
        Ok(())
    }

    pub fn unit(&self, sheet: &mut Sheet) -> Option<f64> {
        let unit = (self.unit_code as usize).checked_sub(1).and_then(|index| UNITS.get(index)).copied();
        if unit.is_none() && self.unit_code != 0.0 {
            sheet.note(None, Remark::skipped(format!("`$INSUNITS` is {:?}, which names no unit", self.unit_code)));
        }
        unit
    }

    /// Names are UTF-8 since R2007. Before, they are in the code page, with `\U+00B5` for what that lacks.
    pub fn decoded(&self, name: &[u8]) -> String {
        let code_page = self.code_page.unwrap_or(encoding_rs::WINDOWS_1252);
        let name = str::from_utf8(name).map_or_else(|_| code_page.decode_without_bom_handling(name).0, Into::into);
        let unescaped = |part: &str| {
            let (digits, rest) = part.split_at_checked(4)?;
            Some(format!("{}{rest}", char::from_u32(u32::from_str_radix(digits, 16).ok()?)?))
        };
        let mut parts = name.split("\\U+");
        let start = parts.next().unwrap_or_default().to_owned();
        parts.fold(start, |text, part| text + &unescaped(part).unwrap_or_else(|| format!("\\U+{part}")))
    }
}
