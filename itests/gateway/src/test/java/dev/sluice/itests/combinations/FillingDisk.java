package dev.sluice.itests.combinations;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Connector;
import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.NamedSink;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.OutageException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** The file connector, on a disk that may be full for a while. */
record FillingDisk(Connector files, AtomicBoolean full) implements Connector {

  @Override
  public String name() {
    return files.name();
  }

  @Override
  public List<Option<?>> options() {
    return files.options();
  }

  @Override
  public boolean isStorage(Endpoint endpoint) {
    return files.isStorage(endpoint);
  }

  @Override
  public Source source(Endpoint endpoint, Options options, Source.Mode mode) throws IOException {
    return files.source(endpoint, options, mode);
  }

  @Override
  public Sink sink(Endpoint endpoint, Options options, Sink.Mode mode) throws IOException {
    var folder = (NamedSink) files.sink(endpoint, options, mode);
    return new NamedSink() {
      @Override
      public CompletableFuture<Void> write(ByteStream stream) {
        return folder.write(needingRoom(stream));
      }

      @Override
      public CompletableFuture<Void> rename(String from, String to) {
        return folder.rename(from, to);
      }

      @Override
      public void close() {
        folder.close();
      }
    };
  }

  ByteStream needingRoom(ByteStream stream) {
    return new ForwardingStream(stream) {
      @Override
      public CompletableFuture<Optional<ByteBuffer>> read(int credit) {
        return full.get()
            ? failedFuture(new OutageException("the disk is full", null))
            : inner.read(credit);
      }
    };
  }
}
