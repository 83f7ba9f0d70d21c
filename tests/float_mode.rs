//! The caller's floating-point mode decides nothing, and the caller keeps it.
#![allow(unsafe_code)]

mod common;

use std::hint::black_box;

use common::{pattern, raw};
use qhfm::{Angles, Backend, Hasher, Matrix, Memory, Params, Scheme, Walk};

/// Each way in which a C library can leave a thread.
#[cfg(not(target_family = "wasm"))]
mod modes {
    use std::ffi::c_int;

    unsafe extern "C" {
        safe fn fesetround(direction: c_int) -> c_int;
    }

    const DIRECTIONS: [c_int; 3] = if cfg!(any(target_arch = "x86_64", target_arch = "x86")) {
        if cfg!(target_env = "msvc") { [0x100, 0x200, 0x300] } else { [0x400, 0x800, 0xc00] }
    } else if cfg!(target_arch = "aarch64") {
        [1 << 22, 2 << 22, 3 << 22]
    } else {
        [1, 2, 3]
    };

    pub(crate) const ALL: &[fn()] = &[
        || assert_eq!(fesetround(DIRECTIONS[0]), 0),
        || assert_eq!(fesetround(DIRECTIONS[1]), 0),
        || assert_eq!(fesetround(DIRECTIONS[2]), 0),
        #[cfg(any(target_arch = "x86_64", target_arch = "x86"))]
        // SAFETY: flushing subnormals harms only arithmetic, which is the point.
        || unsafe { std::arch::asm!("ldmxcsr [{}]", in(reg) &0x9fc0_u32) },
        #[cfg(target_arch = "aarch64")]
        // SAFETY: as above.
        || unsafe { std::arch::asm!("msr fpcr, {}", in(reg) 1_u64 << 24) },
    ];
}

#[cfg(target_family = "wasm")]
mod modes {
    pub(crate) const ALL: &[fn()] = &[];
}

/// Differs from one mode to the next.
#[inline(never)]
fn fingerprint() -> [u64; 3] {
    [(1.0, 10.0), (-1.0, 10.0), (1e-300, 1e10)]
        .map(|(a, b)| (black_box::<f64>(a) / black_box(b)).to_bits())
}

fn in_each_mode<T: PartialEq + Send>(work: impl Fn() -> T + Sync) {
    let usual = fingerprint();
    let in_mode = |enter: &fn()| {
        let run = || {
            enter();
            let entered = black_box(fingerprint());
            assert_ne!(entered, usual);
            let result = work();
            assert_eq!(fingerprint(), entered, "the mode was not restored");
            result
        };
        std::thread::scope(|scope| scope.spawn(run).join().unwrap())
    };
    // The usual mode comes last, to meet whatever the others have left in caches and pools.
    let results: Vec<T> = modes::ALL.iter().map(in_mode).collect();
    let expected = work();
    for (mode, result) in results.iter().enumerate() {
        assert!(*result == expected, "mode {mode}");
    }
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly has no modes")]
fn digests_probabilities_and_states() {
    let names = [
        "qhfm-264",
        "qhfmx-256",
        "qhfm:nodes=5,bits_per_node=32,digits=15,theta0=0.3,theta1=pi/5,rounding=nearest",
        "qhfm:theta0=1e-160,theta1=3e-310,alpha=5e-324",
    ];
    for backend in Backend::available() {
        for name in names {
            in_each_mode(|| {
                let params: Params = name.parse().unwrap();
                let mut hasher = Hasher::with_backend(params, backend);
                hasher.update(pattern(100)).update_bits(&[true, false, true]);
                let resumed = Hasher::from_state(hasher.export_state()).unwrap();
                let shares: Vec<u64> = hasher.probabilities().iter().map(|p| p.to_bits()).collect();
                (format!("{params} {params:?}"), resumed.export_state(), shares, hasher.digest())
            });
        }
    }
    in_each_mode(|| {
        assert!(qhfm::hexdigest([0], Params::QHFM_264).unwrap().starts_with("6200e200"))
    });
    // Whichever mode first worked out the variant's start.
    let variant = qhfm::hexdigest("a", Params::QHFMX_256).unwrap();
    assert_eq!(variant, "29dea23bd192acd6a8ffff647b294764b8c18e4132f959fec47ecd399ed00106");
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly has no modes")]
fn walks_angles_and_refusals() {
    in_each_mode(|| {
        let mut walk = Walk::on_line(Angles::for_walk(0.3, 1e-310, 5e-324).unwrap()).unwrap();
        walk.update("abc").unwrap();
        walk.run(Memory::TwoStep, 11).unwrap();
        let tiny = |angle| Angles::new(black_box(angle), 1.0, 1.0);
        (raw(&walk.amplitudes()), tiny(5e-324) == tiny(1e-323), tiny(-5e-324).unwrap_err())
    });
}

#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly has no modes")]
fn schemes() {
    for backend in Backend::available() {
        in_each_mode(|| {
            let coin = [(0, 0, 0.5), (0, 0, 0.1), (0, 1, 0.8), (1, 0, 0.8), (1, 1, -0.6)];
            let steps =
                [Matrix::from_entries(2, coin), Matrix::from_rows(&[[1e-310, 1.0], [1.0, 0.0]])];
            let builder = Scheme::builder(steps.map(Result::unwrap), [(0.6, 0.0), (0.0, 0.8)], 2);
            let scheme = builder.digits(15).backend(backend).build().unwrap();
            let shares = scheme.probabilities(pattern(100));
            let state = scheme.steps().apply(&[1, 0, 1], &[(3e-310, 0.1), (0.0, 1e-310)]).unwrap();
            let state: Vec<_> = state.iter().map(|z| (z.re.to_bits(), z.im.to_bits())).collect();
            (shares[0].to_bits(), shares[1].to_bits(), scheme.digest(pattern(100)), state)
        });
    }
}

#[cfg(feature = "rayon")]
#[test]
#[cfg_attr(target_family = "wasm", ignore = "WebAssembly has no modes")]
fn batches_and_the_threads_born_in_them() {
    let messages: Vec<Vec<u8>> = (0..300).map(pattern).collect();
    let params = "qhfm:nodes=5,digits=15".parse().unwrap();
    let expected: Vec<_> =
        messages.iter().map(|data| qhfm::digest(data, params).unwrap()).collect();
    in_each_mode(|| assert!(qhfm::hash_many(&messages, params, None).unwrap() == expected));
}
