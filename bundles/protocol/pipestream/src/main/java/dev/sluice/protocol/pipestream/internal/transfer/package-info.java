/**
 * Streams as entities and back, and the settings that both roles share.
 *
 * <ul>
 *   <li>A stream that is known to be 4 MiB or less is one entity.
 *   <li>A longer one, or one of unknown length, is an empty parent with a child for each chunk, and
 *       4 MiB in flight. A child is COMPLETE when the reader has taken it.
 *   <li>To a Layer 0 peer that is one entity, in entity chunks of 4 MiB, since without scopes a
 *       parent would hold the id window shut. It leaves as it is read if its length is known.
 *   <li>A split with workers is, on each connection, an empty parent that carries the steps and the
 *       policy, with the parts as its children. A part over 4 MiB goes in entity chunks. A split
 *       inside a worker's steps shows on the wire only if that worker has workers of its own.
 *   <li>A result is a new entity in the other direction, in scope 0.
 *   <li>A plain peer's parent is one stream of its children, in the order of their ids. The
 *       parent's own payload is not used.
 * </ul>
 *
 * <p>Metadata keys that start with {@code sluice-} give a parent's role, the job, the input of a
 * result, and the length. On the last entity chunk, {@code sluice-sha256} is the SHA-256 of the
 * checksums of them all, in order; with version 1 of the extensions or a plain peer, it is that of
 * the bytes. On an empty child of a scatter, {@code sluice-location}, {@code -version}, {@code
 * -start} and {@code -end} say where its bytes lie. {@code rejected-input} marks the last result of
 * a job that has {@code sluice-rejects}, which holds the input that was put aside.
 *
 * <p>A claim is stored as CBOR with {@code version} 1 under {@code claim/ID}, and its payload under
 * {@code payload/ID/}.
 */
@NullMarked
package dev.sluice.protocol.pipestream.internal.transfer;

import org.jspecify.annotations.NullMarked;
