//! GSL's elliptic functions, loaded at run time so that nothing else needs the library.

use libloading::Library;

type Elljac = unsafe extern "C" fn(f64, f64, *mut f64, *mut f64, *mut f64) -> i32;

/// sn, cn and dn of u for the parameter m, if GSL is installed.
pub fn load() -> Option<impl Fn(f64, f64) -> [f64; 3] + Copy> {
    // SAFETY: loading GSL runs no code with preconditions.
    let library = Box::leak(Box::new(unsafe { Library::new(libloading::library_filename("gsl")) }.ok()?));
    // SAFETY: this is the signature in gsl_sf_elljac.h, and the library is never unloaded.
    let elljac = *unsafe { library.get::<Elljac>(b"gsl_sf_elljac_e\0") }.ok()?;
    Some(move |u, m| {
        let [mut sn, mut cn, mut dn] = [0.0; 3];
        // SAFETY: the three pointers are valid for the call.
        unsafe { elljac(u, m, &raw mut sn, &raw mut cn, &raw mut dn) };
        [sn, cn, dn]
    })
}
