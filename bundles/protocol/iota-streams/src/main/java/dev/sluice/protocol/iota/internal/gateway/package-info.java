/**
 * The {@code iota} service and endpoints, and the way a stream is laid out in packets.
 *
 * <p>A packet of a stream is signed, and its public payload is a {@code Piece}, whose kind is 0 for
 * the beginning, 1 for data, 2 for the end and 3 for an abort. The end's masked payload is {@code
 * seen1-} and the next number of each chain, from which a reader tells which stream is the latest.
 */
@NullMarked
package dev.sluice.protocol.iota.internal.gateway;

import org.jspecify.annotations.NullMarked;
