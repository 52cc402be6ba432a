//! When and where an electrostatically pulled MEMS plate touches down.

mod numerics;
