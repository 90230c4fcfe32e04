package ${package};

import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.CryptoProvider;
import dev.sluice.api.plugin.Counters;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.Security;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Serves the digests of one JCA provider. What it does not offer stays with the built-in ones. */
@Component
public class MyCrypto implements CryptoProvider {
  /** Put yours here. It need not be installed in the JVM. */
  private final Provider provider = Security.getProvider("SUN");

  private final Counters counters;

  @Activate
  public MyCrypto(@Reference Counters counters) {
    this.counters = counters;
  }

  @Override
  public <T> Optional<T> find(Algorithm<T> algorithm) {
    if (algorithm.type() != MessageDigest.class) {
      return Optional.empty();
    }
    try {
      MessageDigest digest = MessageDigest.getInstance(algorithm.name(), provider);
      counters.increment("${artifactId}.digests");
      return Optional.of(algorithm.type().cast(digest));
    } catch (NoSuchAlgorithmException notOffered) {
      return Optional.empty();
    }
  }
}
