package dev.sluice.ops.shell.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.Optional;

/** A command or its answer on the socket: a version, a flag, a length and UTF-8. */
record Message(boolean ok, String text) {
  private static final int VERSION = 1;
  private static final int MAX_BYTES = 64 << 20;

  /** Nothing, once the other side has hung up. */
  static Optional<Message> read(ReadableByteChannel channel) throws IOException {
    var in = new DataInputStream(Channels.newInputStream(channel));
    int version = in.read();
    if (version < 0) {
      return Optional.empty();
    }
    boolean ok = in.readBoolean();
    int length = in.readInt();
    if (version != VERSION || length < 0 || length > MAX_BYTES) {
      throw new IOException("the other side is another version of Sluice");
    }
    byte[] text = in.readNBytes(length);
    if (text.length < length) {
      throw new EOFException("the other side hung up in the middle of a message");
    }
    return Optional.of(new Message(ok, new String(text, UTF_8)));
  }

  void write(WritableByteChannel channel) throws IOException {
    byte[] bytes = text.getBytes(UTF_8);
    var out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)));
    out.write(VERSION);
    out.writeBoolean(ok);
    out.writeInt(bytes.length);
    out.write(bytes);
    out.flush();
  }
}
