package dev.sluice.protocol.pipestream.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.crypto.Crypto;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.api.stream.Spooler;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.crypto.jdk.JdkCrypto;
import dev.sluice.protocol.pipestream.internal.session.shared.Providers;
import dev.sluice.protocol.pipestream.internal.transfer.Upload;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The test's thread stands for a link's. */
class SpillTest {
  private final Queue<Runnable> elsewhere = new ArrayDeque<>();
  @TempDir Path folder;

  private Providers providers(long memory) {
    return new Providers(
        CborCodec::new,
        Optional::empty,
        Crypto.of(new JdkCrypto()),
        new Spooler(memory, folder, 1 << 20),
        new Counters(),
        elsewhere::add);
  }

  private void catchUp() {
    while (!elsewhere.isEmpty()) {
      elsewhere.remove().run();
    }
  }

  private static ByteStream small() {
    return ByteStreams.of(Metadata.named("a"), new byte[100]);
  }

  @Test
  void smallUploadInMemoryChangesNoThread() {
    Upload.of(small(), providers(1 << 20)).getNow(null).release(null);

    assertThat(elsewhere).isEmpty();
  }

  @Test
  void uploadThatSpillsIsWrittenAndClosedElsewhere() {
    Providers providers = providers(0);
    CompletableFuture<Upload> upload = Upload.of(small(), providers);
    assertThat(providers.spooler().bytesOnDisk()).isZero();

    catchUp();
    upload.getNow(null).release(null);
    assertThat(providers.spooler().bytesOnDisk()).isEqualTo(100);

    catchUp();
    assertThat(providers.spooler().bytesOnDisk()).isZero();
  }

  @Test
  void payloadOnDiskIsReadElsewhere() {
    Providers providers = providers(0);
    try (Payload payload = providers.spooler().collect(small()).join()) {
      CompletableFuture<byte[]> read =
          ByteStreams.readAll(providers.open(payload, Metadata.named("a")), 100);
      assertThat(read).isNotDone();

      catchUp();
      assertThat(read.getNow(null)).hasSize(100);
    }
  }
}
