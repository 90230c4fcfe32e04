package dev.sluice.codec.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;

/**
 * Messages as JSON objects in UTF-8.
 *
 * <p>A member that is {@code null} reads as absent, and a {@code null} in an array keeps its place.
 * Bytes are written as Base64 text. Half a surrogate pair survives, as an escape. A repeated key
 * and nesting past 64 levels are refused.
 */
@Component(property = {Codec.FORMAT + "=json", "service.ranking:Integer=-1"})
public final class JsonCodec implements Codec {
  private static final int MAX_DEPTH = 64;

  private final JsonFactory factory =
      JsonFactory.builder()
          .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
          // A peer's keys would otherwise stay in a table that all parsers share.
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  /** A codec for any number of threads. */
  public JsonCodec() {}

  @Override
  public byte[] encode(String type, Fields message) {
    var bytes = new ByteArrayOutputStream(256);
    try (JsonGenerator out = factory.createGenerator(bytes)) {
      write(message, out);
    } catch (IOException e) {
      throw new CodecException("cannot write " + type + " as JSON: " + e.getMessage(), e);
    }
    return bytes.toByteArray();
  }

  @Override
  public Fields decode(String type, ByteBuffer bytes) {
    try {
      // Jackson alone would guess at other encodings, and let overlong sequences through.
      CharBuffer text = UTF_8.newDecoder().decode(bytes.duplicate());
      int start = text.hasRemaining() && text.get(0) == '\uFEFF' ? 1 : 0;
      try (JsonParser in = factory.createParser(text.array(), start, text.limit() - start)) {
        if (in.nextToken() != JsonToken.START_OBJECT) {
          throw new CodecException(type + " is not a JSON object");
        }
        Fields message = readObject(in);
        if (in.nextToken() != null) {
          throw new CodecException(type + " goes on after its JSON object");
        }
        return message;
      }
    } catch (CharacterCodingException e) {
      throw new CodecException(type + " is not UTF-8", e);
    } catch (IOException e) {
      String reason =
          e instanceof JacksonException json ? json.getOriginalMessage() : e.getMessage();
      throw new CodecException(type + " is not valid JSON: " + reason, e);
    }
  }

  private static Fields readObject(JsonParser in) throws IOException {
    var fields = new Fields();
    for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
      in.nextToken();
      fields.put(key, read(in));
    }
    return fields;
  }

  private static List<?> readArray(JsonParser in) throws IOException {
    var items = new ArrayList<@Nullable Object>();
    while (in.nextToken() != JsonToken.END_ARRAY) {
      items.add(read(in));
    }
    return Collections.unmodifiableList(items);
  }

  private static @Nullable Object read(JsonParser in) throws IOException {
    return switch (in.currentToken()) {
      case START_OBJECT -> readObject(in);
      case START_ARRAY -> readArray(in);
      case VALUE_STRING -> in.getText();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> readNumber(in);
      default -> null;
    };
  }

  private static Object readNumber(JsonParser in) throws IOException {
    return switch (in.getNumberType()) {
      case INT, LONG -> Long.valueOf(in.getLongValue());
      default -> {
        if (Double.isInfinite(in.getDoubleValue())) {
          throw new IOException("a number is too large");
        }
        yield Double.valueOf(in.getDoubleValue());
      }
    };
  }

  private static void write(@Nullable Object value, JsonGenerator out) throws IOException {
    if (value == null) {
      out.writeNull();
    } else if (value instanceof String text) {
      out.writeString(text);
    } else if (value instanceof Long number) {
      out.writeNumber(number);
    } else if (value instanceof Double number && Double.isFinite(number)) {
      out.writeNumber(number);
    } else if (value instanceof Boolean flag) {
      out.writeBoolean(flag);
    } else if (value instanceof byte[] bytes) {
      out.writeBinary(bytes);
    } else if (value instanceof Fields fields) {
      out.writeStartObject();
      for (Map.Entry<String, Object> member : fields.asMap().entrySet()) {
        out.writeFieldName(member.getKey());
        write(member.getValue(), out);
      }
      out.writeEndObject();
    } else if (value instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(item, out);
      }
      out.writeEndArray();
    } else {
      throw new CodecException("JSON cannot hold this " + value.getClass().getSimpleName());
    }
  }
}
