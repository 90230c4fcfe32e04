package dev.sluice.api.gateway;

import java.util.Optional;

/**
 * Why a declaration cannot run.
 *
 * @param key the key at fault, where one is
 * @param waits whether it only lacks a plug-in or a service, for which a running gateway would wait
 */
public record Problem(Declaration where, Optional<String> key, String message, boolean waits) {
  @Override
  public String toString() {
    return where + ": " + message;
  }
}
