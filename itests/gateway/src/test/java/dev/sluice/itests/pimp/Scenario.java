package dev.sluice.itests.pimp;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Home;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.crypto.bouncycastle.PrivateAuthority;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import dev.sluice.protocol.pimp.Job;
import dev.sluice.protocol.pimp.Pimp;
import dev.sluice.protocol.pimp.PimpClient;
import dev.sluice.transport.http.Http;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A scratch home, and the processes that the tests put together in it. */
abstract class Scenario {
  static final String TOKEN = "the-token";
  static final String EMOJI = "Grüße, \"世界\" 😀👩‍👩‍👧\\\n";

  Path folder;
  final Job job = Job.random();
  Sluice sluice;
  Path keys;
  Path authority;
  String address;

  @BeforeEach
  void makeHome() throws IOException {
    sluice = Sluice.shared();
    folder = sluice.folder();
    keys = new Home(sluice.home()).keys();
    authority = new PrivateAuthority().identity(keys).authority();
    sluice.env("PIMP_TOKEN", TOKEN).env("NODE_EXTRA_CA_CERTS", authority.toString());
  }

  @AfterEach
  void killAll() {
    sluice.close();
  }

  /** Starts a buffer with a heap of 256 MiB, on the last one's port if there was one. */
  Run buffer(String... options) {
    var command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-cp",
                System.getProperty("java.class.path"),
                BufferMain.class.getName(),
                "token=" + TOKEN,
                "listen=" + (address == null ? "0" : address)));
    command.addAll(List.of(options));
    Run buffer = exec(command).awaitMessage("ready");
    address = buffer.address();
    return buffer;
  }

  Run node(String script, Object... arguments) {
    Path file = Sluice.ROOT.resolve("itests/gateway/src/test/js/pimp").resolve(script);
    return exec(
        Stream.concat(Stream.of("node", file), Stream.of(arguments))
            .map(Object::toString)
            .toList());
  }

  PimpClient client() throws IOException {
    return new Pimp(new Http(), new JsonCodec(), Crypto.of(new JdkCrypto()))
        .client(
            URI.create("https://" + address),
            Map.of("token", TOKEN, "ca", authority, "consumer.pollIntervalMs", 20));
  }

  String endpoint() {
    return "pimp://" + address + "/" + job.id();
  }

  String url() {
    return "https://" + address + "/pimp/" + job.id();
  }

  static byte[] noise(int length) {
    var bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private Run exec(List<String> command) {
    return sluice.shell(
        command.stream()
            .map(word -> "'" + word + "'")
            .collect(Collectors.joining(" ", "exec ", "")));
  }
}
