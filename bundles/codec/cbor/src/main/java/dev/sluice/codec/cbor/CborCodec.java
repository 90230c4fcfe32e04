package dev.sluice.codec.cbor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.SerializedString;
import com.fasterxml.jackson.dataformat.cbor.CBORFactory;
import com.fasterxml.jackson.dataformat.cbor.CBORGenerator;
import com.fasterxml.jackson.dataformat.cbor.CBORParser;
import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;

/**
 * Messages as CBOR maps.
 *
 * <p>It writes definite lengths, the shortest integers, and a float in 32 bits where that is exact.
 * When it reads, integer and byte-string keys become text, nulls are left out, and an unsigned
 * value beyond {@code Long} becomes its two's complement.
 */
@Component(property = {Codec.FORMAT + "=cbor", "service.ranking:Integer=-1"})
public final class CborCodec implements Codec {
  private static final int MAX_DEPTH = 64;

  /** Jackson writes text of some thousand characters in chunks, unless it is given as bytes. */
  private static final int SHORT_TEXT = 1000;

  private final CBORFactory factory =
      CBORFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .enable(CBORGenerator.Feature.WRITE_MINIMAL_DOUBLES)
          .enable(CBORParser.Feature.DECODE_USING_STANDARD_NEGATIVE_BIGINT_ENCODING)
          .streamReadConstraints(StreamReadConstraints.builder().maxNestingDepth(MAX_DEPTH).build())
          .build();

  @Override
  public byte[] encode(String type, Fields message) {
    var bytes = new ByteArrayOutputStream(0);
    try (JsonGenerator out = factory.createGenerator(bytes)) {
      write(out, message);
    } catch (IOException e) {
      throw new CodecException(type + " cannot be written as CBOR: " + describe(e), e);
    }
    return bytes.toByteArray();
  }

  @Override
  public Fields decode(String type, ByteBuffer bytes) {
    byte[] input = ByteStreams.toArray(bytes);
    try (JsonParser in = factory.createParser(input)) {
      if (in.nextToken() != JsonToken.START_OBJECT) {
        throw new IOException("it is not a map");
      }
      Fields message = readMap(in);
      if (in.currentLocation().getByteOffset() != input.length) {
        throw new IOException("bytes follow its end");
      }
      return message;
    } catch (IOException | RuntimeException e) {
      throw new CodecException(type + " is not a valid CBOR message: " + describe(e), e);
    }
  }

  private static void write(JsonGenerator out, Object value) throws IOException {
    if (value instanceof Long || value instanceof Integer) {
      out.writeNumber(((Number) value).longValue());
    } else if (value instanceof String text) {
      byte[] utf8 = text.getBytes(UTF_8);
      out.writeUTF8String(utf8, 0, utf8.length);
    } else if (value instanceof byte[] bytes) {
      out.writeBinary(bytes);
    } else if (value instanceof Boolean flag) {
      out.writeBoolean(flag);
    } else if (value instanceof Double number) {
      out.writeNumber(number.doubleValue());
    } else if (value instanceof Fields fields) {
      writeMap(out, fields.asMap());
    } else if (value instanceof List<?> list) {
      out.writeStartArray(list, list.size());
      for (Object element : list) {
        write(out, element);
      }
      out.writeEndArray();
    } else {
      throw new IOException("a field holds a " + value.getClass().getName());
    }
  }

  private static void writeMap(JsonGenerator out, Map<String, Object> map) throws IOException {
    out.writeStartObject(map, map.size());
    for (Map.Entry<String, Object> entry : map.entrySet()) {
      if (entry.getKey().length() <= SHORT_TEXT) {
        out.writeFieldName(entry.getKey());
      } else {
        out.writeFieldName(new SerializedString(entry.getKey()));
      }
      write(out, entry.getValue());
    }
    out.writeEndObject();
  }

  private static Fields readMap(JsonParser in) throws IOException {
    var fields = new Fields();
    while (next(in) != JsonToken.END_OBJECT) {
      fields.put(in.currentName(), read(in, next(in)));
    }
    return fields;
  }

  private static List<Object> readList(JsonParser in) throws IOException {
    var list = new ArrayList<Object>();
    for (JsonToken token = next(in); token != JsonToken.END_ARRAY; token = next(in)) {
      Object element = read(in, token);
      if (element != null) {
        list.add(element);
      }
    }
    return list;
  }

  private static @Nullable Object read(JsonParser in, JsonToken token) throws IOException {
    return switch (token) {
      case START_OBJECT -> readMap(in);
      case START_ARRAY -> readList(in);
      case VALUE_STRING -> in.getText();
      case VALUE_NUMBER_INT -> readInteger(in);
      case VALUE_NUMBER_FLOAT -> in.getDoubleValue();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      case VALUE_EMBEDDED_OBJECT -> in.getBinaryValue();
      case VALUE_NULL -> null;
      default -> throw new IOException("a value is missing");
    };
  }

  /** What no 64 bits can hold becomes a {@code Double}, so it never passes for another integer. */
  private static Object readInteger(JsonParser in) throws IOException {
    if (in.getNumberType() != JsonParser.NumberType.BIG_INTEGER) {
      return in.getLongValue();
    }
    var number = in.getBigIntegerValue();
    if (number.bitLength() <= (number.signum() < 0 ? Long.SIZE - 1 : Long.SIZE)) {
      return number.longValue();
    }
    return number.doubleValue();
  }

  private static JsonToken next(JsonParser in) throws IOException {
    JsonToken token = in.nextToken();
    if (token == null) {
      throw new IOException("it is cut short");
    }
    return token;
  }

  private static String describe(Exception e) {
    return e instanceof JsonProcessingException json
        ? json.getOriginalMessage()
        : StreamException.describe(e);
  }
}
