package dev.sluice.transport.zeromq.internal;

import dev.sluice.api.transport.message.SocketSettings.Curve;
import dev.sluice.api.transport.message.SocketSettings.Role;
import dev.sluice.itests.fuzz.Target;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.BufferUnderflowException;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/** A greeting, frames and commands, into each kind of handshake. */
public final class ZmtpTarget implements Target {
  private static final String SECRET = "11".repeat(32);
  private static final Curve KEYS =
      new Curve(
          SECRET, Set.of(HexFormat.of().formatHex(Box.publicKey(HexFormat.of().parseHex(SECRET)))));

  @Override
  public List<byte[]> seeds() throws IOException {
    var seeds = new ArrayList<byte[]>();
    for (Mechanism client :
        List.of(new Mechanism.Plain(Role.PUSH), new CurveMechanism(Role.PUSH, KEYS, false))) {
      var outbox = new Outbox();
      outbox.add(Commands.greeting(client.name(), false));
      client.start(command -> outbox.add(new Frame(Frame.COMMAND, command)));
      outbox.add(new Frame(Frame.MORE, new byte[300]));
      outbox.add(new Frame(Frame.COMMAND, Commands.error("why")));
      var bytes = new ByteArrayOutputStream();
      outbox.writeTo(Channels.newChannel(bytes));
      seeds.add(bytes.toByteArray());
    }
    return seeds;
  }

  @Override
  public void parse(byte[] input) throws Exception {
    List<Supplier<Mechanism>> ends =
        List.of(
            () -> new Mechanism.Plain(Role.PULL),
            () -> new CurveMechanism(Role.PULL, KEYS, true),
            () -> new CurveMechanism(Role.PULL, KEYS, false));
    for (Supplier<Mechanism> end : ends) {
      // The two that a connection turns into a refusal.
      Target.refusing(
          () -> read(end.get(), input), ProtocolException.class, BufferUnderflowException.class);
    }
  }

  private static boolean read(Mechanism mechanism, byte[] input) throws IOException {
    var inbox = new Inbox();
    var channel = Channels.newChannel(new ByteArrayInputStream(input));
    boolean greeted = false;
    boolean open = false;
    while (inbox.readFrom(channel)) {
      if (!greeted) {
        byte[] greeting = inbox.greeting();
        if (greeting == null) {
          continue;
        }
        Commands.checkGreeting(greeting, mechanism.name());
        mechanism.start(command -> {});
        greeted = true;
      }
      for (Frame frame = inbox.frame(4096); frame != null; frame = inbox.frame(4096)) {
        if (open) {
          Commands.throwIfError(mechanism.open(frame).body());
        } else {
          open = mechanism.handshake(frame.body(), command -> {});
        }
      }
    }
    return open;
  }
}
