package dev.sluice.ops.shell.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.Home;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.felix.service.command.CommandProcessor;
import org.apache.felix.service.command.CommandSession;
import org.apache.felix.service.command.Converter;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.condition.Condition;

/** Gives each caller on the home's socket a Gogo session, while {@code sluice run} runs. */
@Component(
    service = {},
    immediate = true)
public final class ShellServer {
  private static final Logger LOG = System.getLogger(ShellServer.class.getName());

  private final long pid = ProcessHandle.current().pid();
  private final Sockets sockets;
  private final CommandProcessor gogo;
  private final Set<SocketChannel> callers = ConcurrentHashMap.newKeySet();
  private @Nullable ServerSocketChannel server;

  @Activate
  public ShellServer(
      @Reference(target = "(" + Condition.CONDITION_ID + "=sluice.run)") Condition running,
      @Reference Home home,
      @Reference CommandProcessor gogo) {
    this.sockets = new Sockets(home);
    this.gogo = gogo;
    try {
      ServerSocketChannel listening = sockets.listen(pid);
      server = listening;
      Async.run(() -> accept(listening));
    } catch (IOException e) {
      LOG.log(Level.WARNING, "\"sluice status\" will not reach this gateway", e);
    }
  }

  @Deactivate
  void close() throws IOException {
    if (server != null) {
      server.close();
      sockets.remove(pid);
    }
    for (SocketChannel caller : callers) {
      caller.close();
    }
  }

  private void accept(ServerSocketChannel listening) {
    try {
      while (true) {
        SocketChannel caller = listening.accept();
        callers.add(caller);
        Async.run(() -> serve(caller));
      }
    } catch (ClosedChannelException e) {
      LOG.log(Level.DEBUG, "the shell's socket is closed");
    } catch (IOException e) {
      LOG.log(Level.WARNING, "the shell's socket failed", e);
    }
  }

  private void serve(SocketChannel caller) {
    var printed = new ByteArrayOutputStream();
    var out = new PrintStream(printed, true, UTF_8);
    try (caller;
        CommandSession session = gogo.createSession(InputStream.nullInputStream(), out, out)) {
      session.put("SCOPE", "sluice:*");
      for (var line = Message.read(caller); line.isPresent(); line = Message.read(caller)) {
        printed.reset();
        boolean ok = execute(session, line.get().text(), out);
        new Message(ok, printed.toString(UTF_8)).write(caller);
      }
    } catch (IOException e) {
      LOG.log(Level.DEBUG, "a caller of the shell went away", e);
    } finally {
      callers.remove(caller);
    }
  }

  private static boolean execute(CommandSession session, String line, PrintStream out) {
    try {
      Object result = session.execute(line);
      if (result != null) {
        out.println(session.format(result, Converter.INSPECT).toString().stripTrailing());
      }
      return true;
    } catch (Exception e) {
      out.println(StreamException.describe(e));
      return false;
    }
  }
}
