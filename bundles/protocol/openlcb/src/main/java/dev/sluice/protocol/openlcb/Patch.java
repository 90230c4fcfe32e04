package dev.sluice.protocol.openlcb;

import java.nio.ByteBuffer;

/** The new bytes of one setting, and where they belong. Nobody changes them. */
public record Patch(int space, long address, ByteBuffer bytes) {}
