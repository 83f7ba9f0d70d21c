//! What the kernels need from a back end.

/// A set of vector instructions. Holding a value proves that the CPU has them.
///
/// Every operation rounds once, as IEEE 754 says.
///
/// # Safety
///
/// `Vector` is laid out as `[f64; LANES]`, and is aligned to at most 64 bytes.
#[cfg_attr(not(feature = "rayon"), allow(dead_code, reason = "only batches select"))]
pub(in crate::kernel) unsafe trait Simd: Copy {
    const NAME: &str;
    const LANES: usize;
    const REGISTERS: usize;
    /// The largest ring that QHFM's `shuttle` takes, in place of `sweep`.
    const SHUTTLE_COLUMNS: usize;
    type Vector: Copy;
    /// Tells `wrap` which lanes are long.
    type Seam: Copy;
    /// Tells `select` which lanes take the second.
    type Mask: Copy;

    /// Runs `work` in a function of its own, compiled with these instructions. `work` and all
    /// that it calls must be `#[inline(always)]`, or they are compiled without.
    fn enable<R>(self, work: impl FnOnce() -> R) -> R;

    fn splat(self, value: f64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    /// Adds each sum's own product to it. With `SUBTRACTS`, the first is subtracted instead.
    #[inline(always)]
    fn add_products<const SUBTRACTS: bool>(
        self,
        [first, second]: [Self::Vector; 2],
        [[a, b], [c, d]]: [[Self::Vector; 2]; 2],
    ) -> [Self::Vector; 2] {
        let (ab, cd) = (self.mul(a, b), self.mul(c, d));
        [if SUBTRACTS { self.sub(first, ab) } else { self.add(first, ab) }, self.add(second, cd)]
    }

    /// From a 0 or a 1 for each lane. Those past `LANES` do not count.
    fn mask(self, bits: &[u8; 8]) -> Self::Mask;
    fn select(self, mask: Self::Mask, first: Self::Vector, second: Self::Vector) -> Self::Vector;

    /// Gives each lane one of two numbers.
    #[inline(always)]
    fn select_from(self, mask: Self::Mask, pair: &[f64; 2]) -> Self::Vector {
        self.select(mask, self.splat(pair[0]), self.splat(pair[1]))
    }

    /// Describes a ring whose first `long_lanes` lanes are long: from 1 to `LANES` of them.
    fn seam(self, long_lanes: usize) -> Self::Seam;

    /// Takes each long lane from `long` and each other lane from `short`, and moves them all up
    /// by one lane, the last to the first.
    fn wrap(self, seam: Self::Seam, long: Self::Vector, short: Self::Vector) -> Self::Vector;

    /// The mirror of `seam`, for `wrap_back`.
    fn seam_back(self, long_lanes: usize) -> Self::Seam;

    /// Moves both down by one lane, the first to the last. Then takes each long lane from `long`
    /// and each other lane from `short`.
    fn wrap_back(self, seam: Self::Seam, long: Self::Vector, short: Self::Vector) -> Self::Vector;
}

/// Left to itself, LLVM spills vectors to an unaligned stack. Whether the spills then straddle
/// cache lines, and cost a fifth of the speed, changes from one process to the next.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn align_stack_for<Vector>() {
    std::hint::black_box(std::mem::MaybeUninit::<Vector>::uninit());
}
