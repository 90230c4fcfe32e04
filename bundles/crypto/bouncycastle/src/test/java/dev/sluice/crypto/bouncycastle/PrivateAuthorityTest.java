package dev.sluice.crypto.bouncycastle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.crypto.CertificateAuthority;
import dev.sluice.api.crypto.Pem;
import dev.sluice.api.crypto.TlsIdentity;
import dev.sluice.api.stream.Async;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PrivateAuthorityTest {
  private static final Duration YEAR = Duration.ofDays(365);
  private final CertificateAuthority authority = new PrivateAuthority();
  @TempDir Path home;
  private Path keys;

  /** Another process: prints the subject of the identity in a folder. */
  public static void main(String[] args) throws IOException {
    System.out.print(subject(new PrivateAuthority().identity(Path.of(args[0]))));
  }

  @BeforeEach
  void nameTheFolder() {
    keys = home.resolve("keys");
  }

  @Test
  void firstUseMakesAPrivateIdentityForLoopback() throws Exception {
    TlsIdentity identity = authority.identity(keys);
    X509Certificate node = Pem.certificates(identity.certificate()).get(0);
    node.verify(Pem.certificates(identity.authority()).get(0).getPublicKey());
    assertThat(names(identity)).contains("localhost", "127.0.0.1", "0:0:0:0:0:0:0:1");
    assertThat(node.getExtendedKeyUsage())
        .containsExactly("1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.2");
    assertThat(Stream.of(keys, identity.key(), keys.resolve("ca.key")))
        .extracting(path -> PosixFilePermissions.toString(Files.getPosixFilePermissions(path)))
        .containsExactly("rwx------", "rw-------", "rw-------");
  }

  @Test
  void processesAndThreadsAgreeOnOneIdentity() throws Exception {
    List<Process> others = List.of(launch("-Xshare:auto"), launch("-Xshare:auto"));
    var threads =
        IntStream.range(0, 4)
            .mapToObj(i -> Async.blocking(() -> subject(authority.identity(keys))))
            .toList();
    var subjects = new HashSet<>(threads.stream().map(Async::await).toList());
    for (Process other : others) {
      subjects.add(new String(other.getInputStream().readAllBytes(), UTF_8));
    }
    assertThat(subjects).hasSize(1);
  }

  @Test
  void anExistingIdentityLoadsNoBouncyCastle() throws Exception {
    String subject = subject(authority.identity(keys));
    assertThat(new String(launch("-verbose:class").getInputStream().readAllBytes(), UTF_8))
        .contains(subject)
        .doesNotContain(" org.bouncycastle.");
  }

  @Test
  void aCrashBeforeOrAfterTheCommitIsRepaired() throws Exception {
    Files.writeString(Files.createDirectories(keys.resolve(".draft")).resolve("ca.key"), "half");
    String subject = subject(authority.identity(keys));
    Files.move(
        keys.resolve("node.pem"),
        Files.createDirectory(keys.resolve(".ready")).resolve("node.pem"));
    assertThat(subject(authority.identity(keys))).isEqualTo(subject);
  }

  @Test
  void anIssuedIdentityWorksButCannotIssue() throws Exception {
    Path second = home.resolve("second");
    TlsIdentity issued =
        authority.issue(keys, List.of("Worker.Example", "192.0.2.1"), YEAR, second);
    assertThat(names(issued)).contains("worker.example", "192.0.2.1", "localhost");
    assertThat(authority.identity(second)).isEqualTo(issued);
    assertThatThrownBy(() -> authority.issue(second, List.of(), YEAR, home.resolve("third")))
        .hasMessageContaining("has no ca.key");
    assertThatThrownBy(() -> authority.issue(keys, List.of(), YEAR, second))
        .hasMessageContaining("never overwritten");
    assertThatThrownBy(() -> authority.issue(keys, List.of("host:7443"), YEAR, second))
        .hasMessageContaining("not a host name");
  }

  @ParameterizedTest
  @CsvSource({"node.key, is not the key of", "ca.pem, was not issued by"})
  void aPartialOrMismatchedSetIsExplainedAndKept(String name, String message) throws Exception {
    String subject = subject(authority.identity(keys));
    Files.delete(keys.resolve(name));
    assertThatThrownBy(() -> authority.identity(keys)).hasMessageContaining("lacks " + name);
    Files.copy(
        authority.identity(home.resolve("other")).key().resolveSibling(name), keys.resolve(name));
    assertThatThrownBy(() -> authority.identity(keys)).hasMessageContaining(message);
    assertThat(subject(TlsIdentity.in(keys))).isEqualTo(subject);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void filesSavedOnWindowsAreRead(Charset charset) throws Exception {
    TlsIdentity identity = authority.identity(keys);
    for (Path file : List.of(identity.authority(), identity.certificate(), identity.key())) {
      Files.writeString(file, "\uFEFF" + Files.readString(file).replace("\n", "\r\n"), charset);
    }
    assertThat(authority.identity(keys)).isEqualTo(identity);
  }

  private Process launch(String flag) throws IOException {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            flag,
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            getClass().getName(),
            keys.toString())
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }

  private static String subject(TlsIdentity identity) throws IOException {
    return Pem.certificates(identity.certificate()).get(0).getSubjectX500Principal().getName();
  }

  private static List<String> names(TlsIdentity identity) throws Exception {
    return Pem.certificates(identity.certificate()).get(0).getSubjectAlternativeNames().stream()
        .map(name -> name.get(1).toString())
        .toList();
  }
}
