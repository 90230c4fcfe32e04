package dev.sluice.codec.protobuf.internal;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.WireFormat;
import dev.sluice.api.codec.Codec;
import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.codec.protobuf.internal.Schema.Field;
import dev.sluice.codec.protobuf.internal.Schema.Kind;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Component;

/** Writes and reads fields by a {@link Schema}, so that it needs no generated classes. */
@Component(property = {Codec.FORMAT + "=protobuf", "service.ranking:Integer=-1"})
public final class ProtobufCodec implements Codec {
  private static final int BUFFER_BYTES = 256;

  public ProtobufCodec() {}

  @Override
  public byte[] encode(String type, Fields message) {
    var bytes = new ByteArrayOutputStream();
    CodedOutputStream out = CodedOutputStream.newInstance(bytes, BUFFER_BYTES);
    try {
      int number = 0;
      for (Field field : Schema.of(type)) {
        number++;
        if (message.asMap().containsKey(field.name())) {
          write(out, number, field, message);
        }
      }
      out.flush();
    } catch (IOException e) {
      throw new CodecException("cannot encode " + type, e);
    }
    return bytes.toByteArray();
  }

  private void write(CodedOutputStream out, int number, Field field, Fields message)
      throws IOException {
    String name = field.name();
    switch (field.kind()) {
      case BOOL -> out.writeBool(number, message.get(name, Boolean.class));
      case UINT32, UINT64, FORMAT, CHOICE -> out.writeUInt64(number, message.get(name, Long.class));
      case FLOAT -> out.writeFloat(number, message.get(name, Number.class).floatValue());
      case STRING -> out.writeString(number, message.get(name, String.class));
      case BYTES -> out.writeByteArray(number, message.get(name, byte[].class));
      case MESSAGE -> out.writeByteArray(number, encode(name, message.get(name, Fields.class)));
      case MAP -> {
        for (Map.Entry<String, Object> entry : message.get(name, Fields.class).asMap().entrySet()) {
          out.writeByteArray(
              number,
              encode(
                  Schema.MAP_ENTRY,
                  new Fields().put("key", entry.getKey()).put("value", entry.getValue())));
        }
      }
    }
  }

  @Override
  public Fields decode(String type, ByteBuffer bytes) {
    List<Field> fields = Schema.of(type);
    var message = new Fields();
    fields.forEach(field -> message.put(field.name(), field.zero()));
    var copy = new byte[bytes.remaining()];
    bytes.get(copy);
    CodedInputStream in = CodedInputStream.newInstance(copy);
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        int number = WireFormat.getTagFieldNumber(tag);
        Field field = number <= fields.size() ? fields.get(number - 1) : null;
        if (field != null && field.kind().wireType == WireFormat.getTagWireType(tag)) {
          message.put(field.name(), read(in, field, message));
        } else if (!in.skipField(tag)) {
          throw new CodecException("a group ends that never began");
        }
      }
    } catch (IOException e) {
      throw new CodecException("not a Protobuf " + type + ": " + e.getMessage(), e);
    }
    return message;
  }

  private Object read(CodedInputStream in, Field field, Fields soFar) throws IOException {
    return switch (field.kind()) {
      case BOOL -> in.readBool();
      case UINT32 -> Integer.toUnsignedLong(in.readUInt32());
      case UINT64 -> in.readUInt64();
      case FLOAT -> in.readFloat();
      case STRING -> in.readStringRequireUtf8();
      case BYTES -> in.readByteArray();
      case MESSAGE -> decode(field.name(), in.readByteBuffer());
      case FORMAT, CHOICE -> {
        int value = in.readEnum();
        if (value < 0 || value > (field.kind() == Kind.FORMAT ? 1 : 4)) {
          throw new CodecException("\"" + field.name() + "\" has the unknown value " + value);
        }
        yield value;
      }
      case MAP -> {
        Fields entry = decode(Schema.MAP_ENTRY, in.readByteBuffer());
        yield soFar
            .find(field.name(), Fields.class)
            .orElseGet(Fields::new)
            .put(entry.get("key", String.class), entry.get("value", String.class));
      }
    };
  }
}
