package dev.sluice.protocol.iota.internal.gateway;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.stream.StreamException;
import dev.sluice.crypto.bouncycastle.LightweightCrypto;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.crypto.jdk.KeccakCrypto;
import dev.sluice.itests.fuzz.Scratch;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.channel.Marks;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The file in which a route keeps its place in a channel, and the marks at a stream's end. */
public final class IotaBookmarkTarget implements Target {
  private final Ddml ddml =
      new Ddml(Crypto.of(new JdkCrypto(), new KeccakCrypto(), new LightweightCrypto()));

  @Override
  public List<byte[]> seeds() throws IOException {
    Path file = Scratch.holding(new byte[0]);
    new Place(Bytes.utf8("state"), List.of(Bytes.utf8("stream"))).save(ddml, file);
    return List.of(
        Files.readAllBytes(file), Piece.end(new Marks(Map.of("ab".repeat(8), 7L))).toArray());
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Path file = Scratch.holding(input);
    Target.refusing(() -> Place.load(ddml, file), StreamException.class);
    Piece.seenBy(Bytes.of(input))
        .ifPresent(marks -> assertThat(Piece.seenBy(Piece.end(marks))).contains(marks));
  }
}
