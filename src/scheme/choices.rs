//! From a message's bits to the numbers of steps.

/// The bits that are turned into choices at a time.
pub(crate) const PIECE_BITS: usize = 1024;

type Room = [u8; PIECE_BITS];

#[derive(Clone, Copy)]
pub(super) struct Chooser {
    bits_per_step: u32,
    /// The latest bits, and how many of them still wait for the rest of their group.
    latest: u32,
    waiting: u32,
}

impl Chooser {
    pub(super) fn new(bits_per_step: u32) -> Self {
        Self { bits_per_step, latest: 0, waiting: 0 }
    }

    /// For at most `PIECE_BITS`.
    pub(super) fn of_bytes<'a>(&mut self, bytes: &[u8], room: &'a mut Room) -> &'a [u8] {
        if self.bits_per_step > 1 {
            return self.of_numbers(bytes.iter().copied(), 8, room);
        }
        room.as_chunks_mut().0.iter_mut().zip(bytes).for_each(|(bits, &byte)| *bits = spread(byte));
        &room[..8 * bytes.len()]
    }

    /// For at most `PIECE_BITS`.
    pub(super) fn of_bits<'a>(&mut self, bits: &[bool], room: &'a mut Room) -> &'a [u8] {
        self.of_numbers(bits.iter().map(|&bit| bit.into()), 1, room)
    }

    fn of_numbers<'a>(
        &mut self,
        numbers: impl Iterator<Item = u8>,
        width: u32,
        room: &'a mut Room,
    ) -> &'a [u8] {
        let (Self { bits_per_step, mut latest, mut waiting }, mut count) = (*self, 0);
        for number in numbers {
            (latest, waiting) = (latest << width | u32::from(number), waiting + width);
            while waiting >= bits_per_step {
                waiting -= bits_per_step;
                room[count] = (latest >> waiting & ((1 << bits_per_step) - 1)) as u8;
                count += 1;
            }
        }
        (self.latest, self.waiting) = (latest, waiting);
        &room[..count]
    }

    /// The bits of a last short group.
    #[cfg(feature = "python")]
    pub(super) fn waiting(self) -> Vec<bool> {
        (0..self.waiting).rev().map(|place| self.latest >> place & 1 == 1).collect()
    }

    /// The step that ends a message here, if zeros must fill a last short group.
    pub(super) fn last(self) -> Option<u8> {
        let Self { bits_per_step, latest, waiting } = self;
        (waiting > 0).then(|| ((latest & ((1 << waiting) - 1)) << (bits_per_step - waiting)) as u8)
    }
}

/// Fills `room` with a whole message's choices, from that of step `first` on. Zeros follow its end.
#[cfg(feature = "rayon")]
pub(crate) fn write_choices(message: &[u8], bits_per_step: u32, first: u64, room: &mut [u8]) {
    let (width, start) = (bits_per_step as usize, first * u64::from(bits_per_step));
    let (bytes, offset) = (&message[(start / 8) as usize..], (start % 8) as usize);
    if let (1, 0, (octets, [])) = (width, offset, room.as_chunks_mut()) {
        return octets.iter_mut().zip(bytes).for_each(|(bits, &byte)| *bits = spread(byte));
    }
    for (index, choice) in room.iter_mut().enumerate() {
        let bit = offset + index * width;
        let pair = [bytes[bit / 8], bytes.get(bit / 8 + 1).copied().unwrap_or(0)];
        *choice = (u16::from_be_bytes(pair) << (bit % 8) >> (16 - width)) as u8;
    }
}

/// A byte for each bit, the most significant first.
fn spread(byte: u8) -> [u8; 8] {
    (u64::from(byte).wrapping_mul(0x8040_2010_0804_0201) >> 7 & 0x0101_0101_0101_0101).to_le_bytes()
}
