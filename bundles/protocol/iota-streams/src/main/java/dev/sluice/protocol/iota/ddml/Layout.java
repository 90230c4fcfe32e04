package dev.sluice.protocol.iota.ddml;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * The one description of a message, from which {@link Ddml} wraps, unwraps and measures it.
 *
 * <pre>{@code
 * Layout<Note> note = ddml -> {
 *   Bytes nonce = ddml.absorb(Type.fixed(16), Note::nonce);
 *   ddml.external(key).commit();
 *   Bytes text = ddml.mask(Type.BYTES, Note::text);
 *   ddml.mac();
 *   return new Note(nonce, text);
 * };
 * }</pre>
 */
@ConsumerType
@FunctionalInterface
public interface Layout<M> {
  /** Issues the commands in order, and builds the message from what they return. */
  M describe(Commands<M> ddml);
}
