package dev.sluice.api.crypto;

import java.security.MessageDigest;

/**
 * An algorithm and the type that carries it out: a JCA engine class under its standard name, or an
 * interface of this package.
 */
public record Algorithm<T>(String name, Class<T> type) {
  public static final Algorithm<MessageDigest> SHA_256 =
      new Algorithm<>("SHA-256", MessageDigest.class);
}
