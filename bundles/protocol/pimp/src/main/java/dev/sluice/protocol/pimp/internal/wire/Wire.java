package dev.sluice.protocol.pimp.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;

/** PIMP's messages as JSON. What does not fit throws {@link CodecException}. */
public record Wire(Supplier<Codec> codec) {
  /** The content type of every message. */
  public static final String JSON = "application/json";

  private static final String CHUNK = "a chunk";
  private static final String METADATA = "the metadata";
  private static final byte[] NULL = "null".getBytes(UTF_8);

  public byte[] encode(Fields message) {
    return codec.get().encode("a message", message);
  }

  /** Encodes fields, then one member that is JSON already. Fields could not hold its nulls. */
  public byte[] encode(Fields message, String key, byte[] json) {
    byte[] others = encode(message);
    byte[] label = (",\"" + key + "\":").getBytes(UTF_8);
    return ByteBuffer.allocate(others.length + label.length + json.length)
        .put(others, 0, others.length - 1)
        .put(label)
        .put(json)
        .put((byte) '}')
        .array();
  }

  public Fields decode(String what, byte[] json) {
    return codec.get().decode(what, ByteBuffer.wrap(json));
  }

  public byte[] encode(Envelope chunk) {
    Fields fields =
        new Fields()
            .put("jobId", chunk.jobId().toString())
            .put("index", chunk.index())
            .put("value", chunk.value())
            .put("done", chunk.done())
            .put("createdAt", chunk.createdAt())
            .put("error", chunk.error());
    return chunk.error() == null ? encode(fields, "error", NULL) : encode(fields);
  }

  /** Decodes a chunk, which must belong to {@code job}. */
  public Envelope envelope(UUID job, byte[] json) {
    Fields fields = decode(CHUNK, json);
    if (!fields.get("jobId", String.class).equalsIgnoreCase(job.toString())) {
      throw new CodecException("a chunk's \"jobId\" is not the job in the URL");
    }
    return new Envelope(
        job,
        count(fields, "index"),
        fields.get("value", String.class),
        fields.get("done", Boolean.class),
        fields.find("error", String.class).orElse(null),
        fields.get("createdAt", Number.class).longValue());
  }

  /** The value of chunk 0. */
  public String value(JobMetadata metadata) {
    Fields fields =
        new Fields()
            .put("contentType", metadata.contentType())
            .put("contentEncoding", metadata.base64() ? "base64" : "identity")
            .put("compression", metadata.gzip() ? "gzip" : "none")
            .put("contentLength", metadata.contentLength())
            .put("name", metadata.name())
            .put("meta", Meta.of(this, metadata.attributes()).orElse(null));
    return new String(encode(fields), UTF_8);
  }

  /** Reads the value of chunk 0. */
  public JobMetadata metadata(String value) {
    Fields fields = decode(METADATA, value.getBytes(UTF_8));
    String type = fields.get("contentType", String.class);
    String encoding = fields.get("contentEncoding", String.class);
    String compression = fields.find("compression", String.class).orElse("none");
    require(JobMetadata.isContentType(type), "\"contentType\" is not a MIME type");
    require(
        encoding.equals("identity") || encoding.equals("base64"),
        "\"contentEncoding\" is neither identity nor base64");
    require(
        compression.equals("none") || compression.equals("gzip"),
        "\"compression\" is neither none nor gzip");
    require(compression.equals("none") || encoding.equals("base64"), "gzip needs base64");
    require(
        fields.find("meta", Object.class).map(Fields.class::isInstance).orElse(true),
        "\"meta\" is not an object");
    return new JobMetadata(
        type,
        encoding.equals("base64"),
        compression.equals("gzip"),
        fields.asMap().containsKey("contentLength") ? count(fields, "contentLength") : null,
        fields.asMap().get("name") instanceof String name ? Names.printable(name) : null,
        fields
            .find("meta", Fields.class)
            .map(meta -> Meta.attributes(this, meta))
            .orElse(Map.of()));
  }

  /** Checks that a body whose chunks a slicer has taken was {@code {"chunks": [...]}}. */
  public void checkBatch(JsonSlicer slicer) {
    Fields outline = decode("the body", slicer.outline());
    require(
        outline.asMap().containsKey("chunks")
            && outline.list("chunks", Fields.class).size() == slicer.count(),
        "the body has no array of \"chunks\"");
  }

  /** A whole number from 0 up. JSON does not tell {@code 1} from {@code 1.0}. */
  private static long count(Fields fields, String key) {
    double number = fields.get(key, Number.class).doubleValue();
    if (number < 0 || number > 0x1p53 || number != Math.rint(number)) {
      throw new CodecException("\"" + key + "\" is not a whole number from 0 up");
    }
    return (long) number;
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new CodecException(otherwise);
    }
  }
}
