package dev.sluice.protocol.pipestream.internal.server;

import dev.sluice.protocol.pipestream.internal.document.Unpacking;
import java.util.Optional;

/**
 * What a listener does for its callers.
 *
 * @param worker present if it runs their steps
 * @param claims present if it can keep deferred entities
 * @param unpacking present if its routes get the content of PipeDocs and sealed metadata
 */
public record Offer(
    Inlets inlets,
    Optional<Worker> worker,
    Optional<Claims> claims,
    Optional<Unpacking> unpacking) {

  public static Offer routes(Inlets inlets) {
    return new Offer(inlets, Optional.empty(), Optional.empty(), Optional.empty());
  }
}
