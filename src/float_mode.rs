//! Runs arithmetic in IEEE 754's default mode, whatever mode the calling thread is in.
//!
//! The compiler takes arithmetic to be pure, and would move it past a change of mode. So the work
//! is called through a pointer that was read with `read_volatile`. The compiler may assume nothing
//! about that callee: it can't inline it, share a result with it, or reorder it with the changes.
//!
//! Rust calls any other mode undefined behaviour, from the moment that its code runs in one. So no
//! promise of the language covers a caller who comes in that mode, or the code on either side of
//! this guard. It rests on what compilers do: the mode changes only what float instructions give,
//! those outside the guard only move doubles, and none can cross the call. The tests check that on
//! each compiler that builds them.

/// Rounds to nearest, keeps subnormals and traps nothing during `work`, and then restores the mode.
///
/// Every operation on a float, even a comparison or printing, belongs inside a call of this.
#[inline(always)]
pub(crate) fn in_default_mode<R, F: FnOnce() -> R>(work: F) -> R {
    let call: fn(F) -> R = |work| work();
    let found = control::read();
    let _restore = (!control::is_default(found)).then(|| {
        control::write(control::DEFAULT);
        Restore(found)
    });
    // SAFETY: it reads a live local.
    let call = unsafe { std::ptr::read_volatile(&raw const call) };
    call(work)
}

struct Restore(control::Mode);

impl Drop for Restore {
    fn drop(&mut self) {
        control::write(self.0);
    }
}

/// MXCSR. The x87 unit has a mode of its own, but on 32-bit x86 it only moves doubles and converts
/// them exactly.
#[cfg(any(target_arch = "x86_64", target_arch = "x86"))]
mod control {
    use std::arch::asm;

    pub(super) type Mode = u32;
    pub(super) const DEFAULT: Mode = 0x1f80;
    const STICKY_FLAGS: Mode = 0x3f;

    pub(super) fn is_default(mode: Mode) -> bool {
        mode & !STICKY_FLAGS == DEFAULT
    }

    #[inline(always)]
    pub(super) fn read() -> Mode {
        let mut mode = 0;
        // SAFETY: it writes four bytes to `mode`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode, options(nostack, preserves_flags)) };
        mode
    }

    pub(super) fn write(mode: Mode) {
        // SAFETY: Rust allows only the default mode. Putting back the caller's returns to a state
        // that was already outside its rules: the module's comment says what that rests on.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode, options(nostack)) };
    }
}

/// FPCR.
#[cfg(target_arch = "aarch64")]
mod control {
    use std::arch::asm;

    pub(super) type Mode = u64;
    pub(super) const DEFAULT: Mode = 0;

    pub(super) fn is_default(mode: Mode) -> bool {
        mode == DEFAULT
    }

    #[inline(always)]
    pub(super) fn read() -> Mode {
        let mode;
        // SAFETY: it only reads a register.
        unsafe { asm!("mrs {}, fpcr", out(reg) mode, options(nostack, preserves_flags)) };
        mode
    }

    pub(super) fn write(mode: Mode) {
        // SAFETY: Rust allows only the default mode. Putting back the caller's returns to a state
        // that was already outside its rules: the module's comment says what that rests on.
        unsafe { asm!("msr fpcr, {}", in(reg) mode, options(nostack)) };
    }
}

/// C's rounding direction, which is all that a Unix offers on any CPU.
#[cfg(all(unix, not(any(target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64"))))]
mod control {
    pub(super) type Mode = std::ffi::c_int;
    /// `FE_TONEAREST`.
    pub(super) const DEFAULT: Mode = 0;

    #[link(name = "m")]
    unsafe extern "C" {
        #[link_name = "fegetround"]
        pub(super) safe fn read() -> Mode;
        #[link_name = "fesetround"]
        pub(super) safe fn write(mode: Mode) -> Mode;
    }

    pub(super) fn is_default(mode: Mode) -> bool {
        mode == DEFAULT
    }
}

/// WebAssembly has no modes, and on other systems there is no way to ask.
#[cfg(not(any(unix, target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64")))]
mod control {
    pub(super) type Mode = u8;
    pub(super) const DEFAULT: Mode = 0;

    pub(super) fn is_default(_: Mode) -> bool {
        true
    }

    pub(super) fn read() -> Mode {
        DEFAULT
    }

    pub(super) fn write(_: Mode) {}
}

#[cfg(all(test, any(target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64")))]
mod tests {
    use std::hint::black_box;

    use super::*;

    const UPWARD: control::Mode =
        control::DEFAULT | if cfg!(target_arch = "aarch64") { 1 << 22 } else { 1 << 14 };

    /// The bait: if it could see the work, an optimiser would do each division once for both.
    #[inline(never)]
    fn divide_outside_and_inside(a: f64, b: f64) -> [f64; 3] {
        [black_box(a / b), in_default_mode(move || a / b), in_default_mode(move || a / b) + 0.0]
    }

    #[test]
    fn the_optimiser_moves_no_arithmetic_across_the_guard() {
        control::write(UPWARD);
        let thirds = black_box(divide_outside_and_inside(black_box(1.0), black_box(3.0)));
        control::write(control::DEFAULT);
        let nearest = 0x3fd5_5555_5555_5555;
        assert_eq!(thirds.map(f64::to_bits), [nearest + 1, nearest, nearest]);
    }

    #[test]
    fn the_mode_comes_back_after_a_panic() {
        control::write(UPWARD);
        let outcome = std::panic::catch_unwind(|| {
            in_default_mode(|| std::panic::resume_unwind(Box::new(())))
        });
        let after = control::read();
        control::write(control::DEFAULT);
        assert!(outcome.is_err());
        assert_eq!(after, UPWARD);
    }
}
