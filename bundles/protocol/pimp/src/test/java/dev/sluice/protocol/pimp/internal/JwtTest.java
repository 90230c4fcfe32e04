package dev.sluice.protocol.pimp.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.Test;

class JwtTest extends Gateway {
  private static final String SECRET = "0123456789abcdef0123456789abcdef";

  private static String jwt(String algorithm, String secret, UUID job, long secondsLeft)
      throws GeneralSecurityException {
    Base64.Encoder base64 = Base64.getUrlEncoder().withoutPadding();
    String claims =
        "{\"jobId\":\"%s\",\"exp\":%d}"
            .formatted(job, Instant.now().getEpochSecond() + secondsLeft);
    String signed =
        base64.encodeToString(("{\"alg\":\"" + algorithm + "\"}").getBytes(UTF_8))
            + "."
            + base64.encodeToString(claims.getBytes(UTF_8));
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
    return signed + "." + base64.encodeToString(mac.doFinal(signed.getBytes(UTF_8)));
  }

  @Test
  void onlyAShortLivedJwtForTheJobUnderOurKeyCreatesIt()
      throws IOException, GeneralSecurityException {
    String good = jwt("HS256", SECRET, job.id(), 200);
    String body = batch(List.of(chunk(0, METADATA)));
    start("");
    assertThat(post(good, body).status()).isEqualTo(401);

    start("jwt-key=" + SECRET);
    List<String> bad =
        List.of(
            jwt("none", SECRET, job.id(), 200),
            jwt("HS256", SECRET + "x", job.id(), 200),
            jwt("HS256", SECRET, UUID.randomUUID(), 200),
            jwt("HS256", SECRET, job.id(), -1),
            jwt("HS256", SECRET, job.id(), 3600),
            good.substring(0, good.lastIndexOf('.') + 1),
            "a.b.%");
    assertThat(bad).allSatisfy(key -> assertThat(post(key, body).status()).isEqualTo(401));
    assertThat(post(good, body).status()).isEqualTo(201);
    assertThat(post("", body).status()).isEqualTo(401);
  }
}
