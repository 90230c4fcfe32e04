package dev.sluice.protocol.iota;

/**
 * The result of a walk over a whole channel.
 *
 * @param head a line of text that stands for all that was verified, and holds no secret
 */
public record Audit(String head, long packets, Findings findings) {}
