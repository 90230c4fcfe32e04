/**
 * The draft's messages and their bytes. Section numbers are those of draft 02.
 *
 * <p>Each side sends HELLO in the same write as its capabilities. Our other extensions are used
 * only if the peer did so too. Private frames and extensions are CBOR maps in any negotiated
 * format.
 *
 * <ul>
 *   <li>0xC0, HELLO: {@code sluice} is the version of the extensions, now 2, and the lower of the
 *       two holds. {@code lanes} is the number of parts worked on at once, and {@code reach} has
 *       the prefixes of the locations that the node reads by itself.
 *   <li>0xC1, SEAL: {@code parent-scope-id}, {@code parent-id}, {@code scope-id} and {@code count},
 *       so that children can flow before their number is known.
 *   <li>0xC3 to 0xC5, RESUME, REDEEM and LIST_CLAIMS: {@code request-id} and {@code subject}. The
 *       same id again gets the same 0xC2, REPLY, which has the id and an outcome.
 *   <li>0xFF is padding of zeros, with the option {@code pace}. It goes to a plain peer too, which
 *       skips it.
 *   <li>A last status has an outcome: {@code code}, {@code text} (512 bytes), {@code retry}, {@code
 *       results} (their number), {@code missing}, and {@code omitted} ({@code kind}, {@code name}
 *       and {@code count} of what a step left out). The text of COMPLETE has the versions of the
 *       named steps that ran, as {@code name=version} between spaces.
 *   <li>A CHECKPOINT comes back with {@code flags} 1 once it is satisfied.
 *   <li>The codes 0x40 to 0x49 are checkpoint timeout, refused, cancelled, processing failed,
 *       unavailable, timed out, out of reach, bad input, broken step and busy. The text of the last
 *       may start with the pause, as in "2000 ms: ".
 * </ul>
 *
 * <p>{@code payload-length} is the length of what follows the header on that QUIC stream, so for an
 * entity chunk it is that chunk's, as the checksum is. Sluice always sends it. It reads a stream
 * without one to its end, and takes values over 32 bits up to {@code max-entity-size}.
 *
 * <p>Later drafts keep the ALPN identifier {@code pipestream/1} with other framing, and their
 * programs close on our CAPABILITIES with 0x0D. A peer that offers only {@code pipestream/2} fails
 * in the handshake.
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.wire;

import org.jspecify.annotations.NullMarked;
