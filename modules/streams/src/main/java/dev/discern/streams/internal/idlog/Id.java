package dev.discern.streams.internal.idlog;

import java.util.zip.CRC32C;

/**
 * An id with the hashes under which the indexes and filters know it.
 *
 * @param hash is stored, so it must never change
 * @param filterBits as in {@link BloomFilter#bits}
 */
record Id(byte[] bytes, int hash, long filterBits) {
  static Id of(byte[] bytes) {
    int hash = hash(bytes);
    return new Id(bytes, hash, BloomFilter.bits(hash));
  }

  /** A checksum is linear, so the last steps of MurmurHash3 scatter those of similar ids. */
  static int hash(byte[] bytes) {
    CRC32C checksum = new CRC32C();
    checksum.update(bytes, 0, bytes.length);
    int hash = (int) checksum.getValue();
    hash = (hash ^ hash >>> 16) * 0x85EBCA6B;
    hash = (hash ^ hash >>> 13) * 0xC2B2AE35;
    return hash ^ hash >>> 16;
  }
}
