package dev.sluice.ops.shell.internal;

import dev.sluice.itests.fuzz.Target;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.channels.Channels;
import java.util.List;

/** What comes over the shell's socket. */
public final class ShellTarget implements Target {
  @Override
  public List<byte[]> seeds() throws IOException {
    var bytes = new ByteArrayOutputStream();
    new Message(true, "routes").write(Channels.newChannel(bytes));
    return List.of(bytes.toByteArray());
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Target.refusing(
        () -> Message.read(Channels.newChannel(new ByteArrayInputStream(input))),
        IOException.class);
  }
}
