package dev.sluice.itests.scale;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each way to log in copies a record from one topic to another, so both clients have used it. */
class KafkaSecurityTest extends WithServers {
  private static final String SECURITY = "org.apache.kafka.common.security.";

  private Broker kafka;

  @BeforeEach
  void findBroker() throws Exception {
    kafka = Broker.shared();
  }

  @Test
  void clientCertificateIsPresented() throws Exception {
    assertCopies(
        kafka.tls,
        """
        security.protocol=SSL
        ssl.keystore.type=PEM
        ssl.keystore.location=%s/identity.pem
        """
            .formatted(kafka.folder),
        "");
  }

  @ParameterizedTest
  @CsvSource({"PLAIN, plain.PlainLoginModule", "SCRAM-SHA-256, scram.ScramLoginModule"})
  void passwordIsTaken(String mechanism, String module) throws Exception {
    assertCopies(
        kafka.sasl,
        sasl(mechanism, SECURITY + module + " required username=ann password=secret"),
        "");
  }

  @Test
  void wrongPasswordIsNamed() throws Exception {
    String topic = endpoint(kafka.sasl, kafka.topic(1));
    configure(
        sasl("PLAIN", SECURITY + "plain.PlainLoginModule required username=ann password=hunter"));
    assertThat(run("pipe " + topic + " -").expectExit(1).messages())
        .contains("Authentication failed")
        .doesNotContain("hunter");
  }

  @Test
  void tokenIsFetchedFromAnOAuthServer() throws Exception {
    try (Mock oauth =
        new Mock().on("/token", 200, "{\"access_token\": \"" + kafka.token() + "\"}")) {
      String url = oauth.url() + "/token";
      sluice.env(
          "SLUICE_JAVA_OPTS",
          "-XX:TieredStopAtLevel=1 -Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=" + url);
      assertCopies(
          kafka.sasl,
          sasl("OAUTHBEARER", SECURITY + "oauthbearer.OAuthBearerLoginModule required")
              + """
          sasl.login.callback.handler.class=%soauthbearer.OAuthBearerLoginCallbackHandler
          sasl.oauthbearer.token.endpoint.url=%s
          sasl.oauthbearer.client.credentials.client.id=ann
          sasl.oauthbearer.client.credentials.client.secret=secret
          """
                  .formatted(SECURITY, url),
          "");
    }
  }

  @Test
  void loginClassComesFromAJar() throws Exception {
    String entry = OutsideLogin.class.getName().replace('.', '/') + ".class";
    try (var jar = new JarOutputStream(Files.newOutputStream(folder.resolve("login.jar")));
        InputStream code = OutsideLogin.class.getResourceAsStream("/" + entry)) {
      jar.putNextEntry(new JarEntry(entry));
      code.transferTo(jar);
    }
    assertCopies(
        kafka.sasl,
        sasl("PLAIN", OutsideLogin.class.getName() + " required"),
        "&login-jar=login.jar");
  }

  private void assertCopies(String listener, String settings, String keys) throws Exception {
    String from = kafka.topic(1);
    String to = kafka.topic(1);
    kafka.send(from, 0, "text".getBytes(UTF_8));
    configure(settings);
    sluice
        .run("pipe", endpoint(listener, from) + keys, endpoint(listener, to) + keys)
        .expectExit(0);
    assertThat(kafka.records(to))
        .singleElement()
        .satisfies(copy -> assertThat(copy.value()).asString(UTF_8).isEqualTo("text"));
  }

  private void configure(String settings) throws IOException {
    Files.writeString(
        folder.resolve("client.properties"),
        settings
            + "ssl.truststore.type=PEM\nssl.truststore.location="
            + kafka.folder.resolve("home/keys/ca.pem"));
  }

  private static String endpoint(String listener, String topic) {
    return "kafka://%s/%s?group=%s&config=client.properties".formatted(listener, topic, topic);
  }

  private static String sasl(String mechanism, String login) {
    return "security.protocol=SASL_SSL\nsasl.mechanism=%s\nsasl.jaas.config=%s;\n"
        .formatted(mechanism, login);
  }
}
