package dev.sluice.crypto.jdk;

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.crypto.Keccak;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** Offers Keccak-f[1600] in plain Java, since the JDK keeps its own to itself. */
@Component(property = "service.ranking:Integer=-2")
public final class KeccakCrypto implements CryptoProvider {
  @Override
  public <T> Optional<T> find(Algorithm<T> algorithm) {
    return algorithm.equals(Keccak.ALGORITHM)
        ? Optional.of(algorithm.type().cast(new KeccakRounds()))
        : Optional.empty();
  }
}
