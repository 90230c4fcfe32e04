package dev.sluice.connector.kafka.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.Attribute;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;

/** How a record and a stream stand for each other. */
final class Records {
  private static final String NAME = "name";
  private static final String CONTENT_TYPE = "content-type";

  private Records() {}

  static ByteStream stream(ConsumerRecord<byte[], byte[]> entry) {
    String name = header(entry, NAME).orElse(place(entry));
    Metadata metadata =
        Metadata.named(name).withContentType(header(entry, CONTENT_TYPE).orElse(null));
    if (entry.key() != null && !Arrays.equals(entry.key(), name.getBytes(UTF_8))) {
      metadata = Attribute.KAFKA_KEY.set(metadata, Base64.getEncoder().encodeToString(entry.key()));
    }
    return entry.value() == null
        ? ByteStreams.of(Attribute.TOMBSTONE.set(metadata, true), new byte[0])
        : ByteStreams.of(metadata, entry.value());
  }

  static String place(ConsumerRecord<?, ?> entry) {
    return entry.topic() + "-" + entry.partition() + "-" + entry.offset();
  }

  /** Kafka keeps records in order only where they share a key. */
  static byte[] key(Metadata stream) {
    String key = Attribute.KAFKA_KEY.of(stream).orElse(null);
    try {
      return key == null
          ? Attribute.WHOLE.of(stream).orElse(stream.name()).getBytes(UTF_8)
          : Base64.getDecoder().decode(key);
    } catch (IllegalArgumentException e) {
      throw new StreamException(
          "the attribute " + Attribute.KAFKA_KEY.name() + " is not Base64", e);
    }
  }

  static boolean isTombstone(Metadata stream) {
    return Attribute.TOMBSTONE.of(stream).orElse(false);
  }

  static Headers headers(Metadata stream) {
    Headers headers = new RecordHeaders().add(NAME, stream.name().getBytes(UTF_8));
    stream.contentType().ifPresent(type -> headers.add(CONTENT_TYPE, type.getBytes(UTF_8)));
    return headers;
  }

  private static Optional<String> header(ConsumerRecord<?, ?> entry, String key) {
    return Optional.ofNullable(entry.headers().lastHeader(key))
        .map(Header::value)
        .map(bytes -> new String(bytes, UTF_8));
  }
}
