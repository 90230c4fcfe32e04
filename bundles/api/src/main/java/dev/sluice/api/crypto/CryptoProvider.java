package dev.sluice.api.crypto;

import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;

/** Offers some algorithms. Where several offer one, the highest service ranking wins. */
@ConsumerType
@FunctionalInterface
public interface CryptoProvider {

  /** A new instance for one thread at a time, or nothing if the algorithm is not offered. */
  <T> Optional<T> find(Algorithm<T> algorithm);
}
