package dev.sluice.protocol.pimp.internal.buffer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.crypto.Algorithm;
import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.protocol.pimp.internal.Platform;
import java.security.InvalidKeyException;
import java.security.MessageDigest;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Checks bearer tokens. Only hashes are kept and compared, so timing tells nothing of a secret. */
public final class Credentials {
  private static final Algorithm<Mac> HS256 = new Algorithm<>("HmacSHA256", Mac.class);

  /** How far a signer's clock may be ahead of ours. */
  private static final Duration SKEW = Duration.ofMinutes(1);

  private final Platform platform;
  private final Clock clock;
  private final String tokenHash;
  private final @Nullable SecretKeySpec jwtKey;
  private final long ttlMs;

  public Credentials(Platform platform, Options options, Clock clock) {
    this.platform = platform;
    this.clock = clock;
    tokenHash = hash(platform.crypto(), options.get(BufferOptions.TOKEN));
    jwtKey =
        options
            .find(BufferOptions.JWT_KEY)
            .map(key -> new SecretKeySpec(key.getBytes(UTF_8), HS256.name()))
            .orElse(null);
    ttlMs = options.get(BufferOptions.TTL);
  }

  public String hash(String secret) {
    return hash(platform.crypto(), secret);
  }

  private static String hash(Crypto crypto, String secret) {
    return Base64.getEncoder()
        .encodeToString(crypto.create(Algorithm.SHA_256).digest(secret.getBytes(UTF_8)));
  }

  /** Throws a 401 unless the request bears the service's token. */
  public void requireToken(HttpRequest request) {
    if (!bearsToken(request)) {
      throw new HttpException(401, "this needs the service's token");
    }
  }

  boolean bearsToken(HttpRequest request) {
    // Anthropic's clients send their key in a header of its own.
    return bears(request, tokenHash)
        || request.header("x-api-key").map(this::hash).filter(tokenHash::equals).isPresent();
  }

  boolean bears(HttpRequest request, String keyHash) {
    return request.bearer().map(this::hash).filter(keyHash::equals).isPresent();
  }

  /** Throws a 401 unless the request may read the job. An EventSource has its key in the query. */
  void requireReader(HttpRequest request, JobRecord job) {
    String readHash = job.terms().readHash();
    if (!readHash.isEmpty()
        && !bears(request, readHash)
        && !bearsToken(request)
        && request.parameter("key").map(this::hash).filter(readHash::equals).isEmpty()) {
      throw new HttpException(401, "this job needs its read key");
    }
  }

  /** Whether the request bears a JWT for this job, under our key, that expires within the TTL. */
  boolean bearsJwt(HttpRequest request, UUID job) {
    String[] parts = request.bearer().orElse("").split("\\.", -1);
    if (jwtKey == null || parts.length != 3) {
      return false;
    }
    try {
      Mac mac = platform.crypto().create(HS256);
      mac.init(jwtKey);
      byte[] signature = mac.doFinal((parts[0] + "." + parts[1]).getBytes(UTF_8));
      return MessageDigest.isEqual(signature, Base64.getUrlDecoder().decode(parts[2]))
          && isValid(decode(parts[0]), decode(parts[1]), job);
    } catch (InvalidKeyException | IllegalArgumentException | CodecException e) {
      return false;
    }
  }

  private boolean isValid(Fields header, Fields claims, UUID job) {
    long now = clock.millis();
    double expires = claims.get("exp", Number.class).doubleValue() * 1000;
    double notBefore = claims.find("nbf", Number.class).orElse(0).doubleValue() * 1000;
    return header.get("alg", String.class).equals("HS256")
        && !header.asMap().containsKey("crit")
        && claims.get("jobId", String.class).equalsIgnoreCase(job.toString())
        && notBefore <= now + SKEW.toMillis()
        && now < expires
        && expires <= now + ttlMs + SKEW.toMillis();
  }

  private Fields decode(String part) {
    return platform.wire().decode("a JWT", Base64.getUrlDecoder().decode(part));
  }
}
