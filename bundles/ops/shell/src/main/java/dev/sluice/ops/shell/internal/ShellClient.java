package dev.sluice.ops.shell.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Home;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.channels.SocketChannel;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A session with a gateway that runs in this home. */
final class ShellClient implements AutoCloseable {
  private final SocketChannel channel;

  /** Reaches the gateway with this process id, or else the one that started first. */
  ShellClient(Home home, @Nullable Long pid) throws IOException {
    var sockets = new Sockets(home);
    List<Long> running = sockets.running();
    if (running.isEmpty()) {
      throw new IOException(
          "no gateway is running in " + home.folder() + "; start one with \"sluice run FILE\"");
    }
    if (pid != null && !running.contains(pid)) {
      throw new ConfigurationException("the gateways in this home are the processes " + running);
    }
    if (pid == null && running.size() > 1) {
      System.err.println(
          "sluice: the processes %s run gateways here; this is the first, and --pid picks another"
              .formatted(running));
    }
    channel = sockets.connect(pid == null ? running.get(0) : pid);
  }

  /** Prints the answer to a command, and returns an exit code. */
  int run(String command) throws IOException {
    new Message(true, command).write(channel);
    Message answer =
        Message.read(channel).orElseThrow(() -> new IOException("the gateway has stopped"));
    PrintStream out = answer.ok() ? System.out : System.err;
    out.writeBytes(((answer.ok() ? "" : "sluice: ") + answer.text()).getBytes(UTF_8));
    out.flush();
    return answer.ok() ? 0 : 1;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
