// Text is searched eight bytes at a time. Each test gives a mask, in which a byte that passes has its highest bit set.

export const LANES = 8;
const ONES: u64 = 0x0101010101010101;
const LOW_BITS: u64 = 0x7f7f7f7f7f7f7f7f;

/** `limit` is at most 128. */
export function below(bytes: u64, limit: i32): u64 {
  return ~(((bytes & LOW_BITS) + ONES * u64(128 - limit)) | bytes | LOW_BITS);
}

export function equal(bytes: u64, byte: i32): u64 {
  return below(differences(bytes, byte), 1);
}

/** This is a mask of another kind: a byte that differs has some bit set. */
export function differences(bytes: u64, byte: i32): u64 {
  return bytes ^ (ONES * u64(byte));
}

/** How many bytes come before the first that passed. This is 8 if none did. */
export function bytesBefore(mask: u64): i32 {
  return i32(ctz(mask)) >> 3;
}
