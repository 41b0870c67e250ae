/* The CRC-32 of the n bytes 0, 1, ... 255, 0, 1, ..., a bit at a time. */
unsigned kernel(int n) {
    unsigned crc = ~0u;
    for (int i = 0; i < n; i++) {
        crc ^= i & 255;
        for (int bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xEDB88320 : crc >> 1;
    }
    return ~crc;
}
