package dev.sluice.itests.shipping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.transport.HostPort;
import dev.sluice.itests.support.Ports;
import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Callable;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ClientChannel;
import org.apache.sshd.client.channel.ClientChannelEvent;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;

/** Stock Karaf with its ports on loopback and no repository to download from, and its operator. */
final class Karaf implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(90);
  private static final String USER = "operator";

  private final Path home;
  private final Sluice shell;
  private final String password = UUID.randomUUID().toString();
  private final int sshPort = port();
  private final int registryPort = port();
  private final SshClient ssh = SshClient.setUpDefaultClient();
  private Run process;
  private ClientSession lasting;

  Karaf(Path folder, Sluice shell) throws IOException {
    this.home = folder.resolve("karaf");
    this.shell = shell;
    shell.env("PEERS", Build.PEERS.toString()).env("JAVA_HOME", Desk.JAVA_17).env("CLASSPATH", "");
    shell.shell("cp -r \"$PEERS\"/apache-karaf-* karaf").expectExit(0);
    configure(
        "org.ops4j.pax.url.mvn.cfg",
        "org.ops4j.pax.url.mvn.repositories = " + folder.toUri() + "none@id=none",
        "org.ops4j.pax.url.mvn.localRepository = " + folder.resolve("m2"));
    configure("custom.properties", "karaf.shutdown.port = -1");
    configure("org.apache.karaf.shell.cfg", "sshHost = 127.0.0.1", "sshPort = " + sshPort);
    configure(
        "org.apache.karaf.management.cfg",
        "rmiRegistryPort = " + registryPort,
        "rmiServerPort = " + port());
    configure(
        "users.properties", USER + " = " + password + ",admin,manager,viewer,systembundles,ssh");
    ssh.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
    ssh.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
    ssh.start();
  }

  Path resolve(String path) {
    return home.resolve(path);
  }

  /** Adds lines to a file of {@code etc/}. */
  void configure(String file, String... lines) throws IOException {
    Files.writeString(
        home.resolve("etc").resolve(file),
        "\n" + String.join("\n", lines) + "\n",
        StandardOpenOption.CREATE,
        StandardOpenOption.APPEND);
  }

  /** Starts it, and opens a session that has to last until it stops. */
  void start() throws IOException {
    process =
        shell
            .env("EXTRA_JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Djava.rmi.server.hostname=127.0.0.1")
            .shell("exec sh karaf/bin/karaf daemon");
    await(() -> log().contains("| Done.") && tryToLogIn());
    await(() -> run("feature:list -i").contains("kar") && run("kar:list").contains("KAR Name"));
  }

  void stop() {
    process.signal("TERM").exitCode();
  }

  /** What a command prints, also if it fails. */
  String run(String command) {
    var printed = new ByteArrayOutputStream();
    assertThat(lasting.isOpen()).as("the operator's first session is open").isTrue();
    // Karaf ends a session after its one command.
    try (ClientSession session = logIn();
        ClientChannel channel = session.createExecChannel(command)) {
      channel.setOut(printed);
      channel.setErr(printed);
      channel.open().verify(PATIENCE);
      assertThat(channel.waitFor(Set.of(ClientChannelEvent.CLOSED), PATIENCE))
          .as("%s: %s", command, printed)
          .contains(ClientChannelEvent.EXIT_STATUS);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return printed.toString(UTF_8);
  }

  /** Runs a command that prints nothing unless it fails. */
  void order(String command) {
    assertThat(run(command)).as(command).isBlank();
  }

  @SuppressWarnings("BanJNDI") // The registry is that of this test's own Karaf.
  JMXConnector jmx() throws IOException {
    return JMXConnectorFactory.connect(
        new JMXServiceURL(
            "service:jmx:rmi:///jndi/rmi://127.0.0.1:" + registryPort + "/karaf-root"),
        Map.of(JMXConnector.CREDENTIALS, new String[] {USER, password}));
  }

  void await(Callable<Boolean> condition) throws IOException {
    try {
      process.awaitThat(
          PATIENCE,
          () -> {
            assertThat(log().lines()).noneMatch(line -> line.contains("| ERROR |"));
            return condition.call();
          });
    } catch (AssertionError e) {
      String log = log();
      throw new AssertionError(
          "Karaf's log ended with:\n" + log.substring(Math.max(0, log.length() - 8000)), e);
    }
  }

  String log() throws IOException {
    Path log = home.resolve("data/log/karaf.log");
    return Files.exists(log) ? Files.readString(log) : "";
  }

  @Override
  public void close() {
    ssh.stop();
  }

  private boolean tryToLogIn() {
    try {
      lasting = logIn();
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  private ClientSession logIn() throws IOException {
    ClientSession session = ssh.connect(USER, "127.0.0.1", sshPort).verify(PATIENCE).getSession();
    session.addPasswordIdentity(password);
    session.auth().verify(PATIENCE);
    return session;
  }

  private static int port() throws IOException {
    return HostPort.parse(Ports.freeTcp()).port();
  }
}
