package dev.sluice.protocol.pimp.internal.buffer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.http.HttpRequest;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.protocol.pimp.internal.Platform;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** A JWT's header and claims, on a line each and rightly signed; and a token that is not. */
public final class JwtTarget implements Target {
  private static final String KEY = "k".repeat(32);
  private static final UUID JOB = new UUID(1, 1);
  private final Credentials credentials =
      new Credentials(
          new Platform(null, new Wire(JsonCodec::new), Crypto.of(new JdkCrypto()), new Counters()),
          Options.parse(BufferOptions.ALL, Map.of("token", KEY, "jwt-key", KEY), Path.of("")),
          Clock.fixed(Instant.EPOCH, ZoneOffset.UTC));

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        "{\"alg\":\"HS256\"}\n{\"jobId\":\"" + JOB + "\",\"nbf\":0,\"exp\":60.5}", "e30.e30.AAAA");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    String text = new String(input, ISO_8859_1);
    assertThat(accepts(text)).isFalse();
    String signed =
        Stream.of(text.split("\n", 2))
            .map(part -> encode(part.getBytes(ISO_8859_1)))
            .collect(Collectors.joining("."));
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(KEY.getBytes(ISO_8859_1), mac.getAlgorithm()));
    accepts(signed + "." + encode(mac.doFinal(signed.getBytes(ISO_8859_1))));
  }

  private boolean accepts(String token) {
    return credentials.bearsJwt(
        HttpRequest.of("POST", URI.create("/")).withHeader("authorization", "Bearer " + token),
        JOB);
  }

  private static String encode(byte[] bytes) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
