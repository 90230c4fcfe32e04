package dev.sluice.connector.kafka.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.OutageException;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** Writes each stream as one record, which commits once all replicas in sync have it. */
final class TopicSink implements Sink {
  private final Topic topic;
  private final KafkaProducer<byte[], byte[]> producer;

  TopicSink(Topic topic) {
    this.topic = topic;
    this.producer = topic.producer();
  }

  @Override
  public CompletableFuture<Void> write(ByteStream stream) {
    Metadata metadata = stream.metadata();
    var value = new ByteArrayOutputStream();
    return ByteStreams.forEach(
            stream,
            chunk -> {
              if (chunk.remaining() > topic.maxRecordBytes() - value.size()) {
                throw tooLong("max.request.size is " + topic.maxRecordBytes(), null);
              }
              value.writeBytes(ByteStreams.toArray(chunk));
              return completedFuture(null);
            })
        .thenCompose(
            unused ->
                send(
                    Records.key(metadata),
                    Records.isTombstone(metadata) ? null : value.toByteArray(),
                    Records.headers(metadata)));
  }

  CompletableFuture<Void> send(byte @Nullable [] key, byte @Nullable [] value, Headers headers) {
    var written = new CompletableFuture<Void>();
    var entry = new ProducerRecord<>(topic.name(), null, key, value, headers);
    // Sending blocks while the topic's metadata is unknown or the producer's buffer is full.
    return Async.blocking(() -> producer.send(entry, (where, failure) -> end(written, failure)))
        .thenCompose(queued -> written)
        .exceptionallyCompose(failure -> failedFuture(explain(failure)));
  }

  private StreamException explain(Throwable failure) {
    if (StreamException.find(failure, RecordTooLargeException.class).isPresent()) {
      return tooLong(StreamException.describe(failure), failure);
    }
    return StreamException.find(failure, RetriableException.class).isPresent()
        ? OutageException.at(topic.toString(), failure)
        : StreamException.in(topic.toString(), failure);
  }

  /**
   * A record's key and headers count towards Kafka's limits, so a part of a full 1 MiB is too long.
   */
  private StreamException tooLong(String limit, @Nullable Throwable cause) {
    return new StreamException(
        "%s: the stream is too long for a record (%s); with Kafka's default limits, put split:bytes,size=1000KiB before the sink"
            .formatted(topic, limit),
        cause);
  }

  private static void end(CompletableFuture<Void> written, @Nullable Exception failure) {
    if (failure == null) {
      written.complete(null);
    } else {
      written.completeExceptionally(failure);
    }
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
  }
}
