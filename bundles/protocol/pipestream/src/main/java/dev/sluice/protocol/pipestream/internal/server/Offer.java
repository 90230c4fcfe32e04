package dev.sluice.protocol.pipestream.internal.server;

import java.util.Optional;

/**
 * What a listener does for its callers.
 *
 * @param worker present if it runs their steps
 * @param claims present if it can keep deferred entities
 */
public record Offer(Inlets inlets, Optional<Worker> worker, Optional<Claims> claims) {

  public static Offer routes(Inlets inlets) {
    return new Offer(inlets, Optional.empty(), Optional.empty());
  }
}
