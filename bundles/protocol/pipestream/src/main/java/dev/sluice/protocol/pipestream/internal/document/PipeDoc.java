package dev.sluice.protocol.pipestream.internal.document;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.codec.Fields;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.pipestream.internal.wire.Envelope;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The envelope of 7.1, with a list of items under the name of their {@link DataLayer}.
 *
 * @param attributes its id and ownership, under the names that they have as a stream's attributes
 */
record PipeDoc(long entityId, int layer, Map<String, String> attributes, List<Item> items) {
  static final String CONTENT_TYPE = "application/vnd.pipestream.doc+cbor";
  static final String TYPE = "pipe-doc";
  static final String DOC_ID = "doc-id";
  static final String OWNER = "owner-id";
  static final String GROUP = "group-id";
  private static final String SCOPES = "scopes";

  /** A blob, passage, parsed text or custom value. Its bytes are here, or else referred to. */
  record Item(Metadata metadata, @Nullable ByteBuffer data, @Nullable StorageReference reference) {}

  static PipeDoc of(Fields fields) {
    var attributes = new HashMap<>(Map.of(DOC_ID, fields.get(DOC_ID, String.class)));
    fields
        .find("ownership", Fields.class)
        .ifPresent(
            ownership -> {
              attributes.put(OWNER, ownership.get(OWNER, String.class));
              ownership.find(GROUP, String.class).ifPresent(group -> attributes.put(GROUP, group));
              List<String> scopes = ownership.list(SCOPES, String.class);
              if (!scopes.isEmpty()) {
                attributes.put(SCOPES, String.join(" ", scopes));
              }
            });
    List<DataLayer> present =
        DataLayer.BY_NUMBER.stream()
            .filter(layer -> fields.asMap().containsKey(layer.key))
            .toList();
    if (present.size() != 1) {
      throw new CodecException(
          "it must have exactly one of "
              + DataLayer.BY_NUMBER.stream().map(layer -> layer.key).toList());
    }
    DataLayer layer = present.get(0);
    return new PipeDoc(
        fields.get("entity-id", Long.class),
        DataLayer.BY_NUMBER.indexOf(layer),
        attributes,
        fields.list(layer.key, Fields.class).stream().map(item -> item(item, layer)).toList());
  }

  Fields fields() {
    String owner = attributes.get(OWNER);
    String scopes = attributes.get(SCOPES);
    Fields ownership =
        new Fields()
            .put(OWNER, owner)
            .put(GROUP, attributes.get(GROUP))
            .put(SCOPES, scopes == null ? null : List.of(scopes.split(" ", -1)));
    return new Fields()
        .put(DOC_ID, attributes.get(DOC_ID))
        .put("entity-id", entityId)
        .put("ownership", owner == null ? null : ownership)
        .put(DataLayer.BY_NUMBER.get(layer).key, items.stream().map(this::fields).toList());
  }

  static Fields describe(Metadata metadata) {
    Envelope envelope = Envelope.of(metadata);
    return new Fields()
        .put("content-type", envelope.contentType())
        .put("metadata", Fields.of(envelope.metadata()))
        .put("layer", envelope.layer());
  }

  static Metadata metadata(Fields fields) {
    Map<String, String> texts =
        fields.find("metadata", Fields.class).map(Fields::asTexts).orElse(Map.of());
    int layer = (int) (fields.find("layer", Long.class).orElse(0L) & 3);
    return new Envelope(layer, fields.find("content-type", String.class).orElse(null), texts, null)
        .describe(() -> "");
  }

  private Fields fields(Item item) {
    ByteBuffer data = item.data();
    StorageReference reference = item.reference();
    Fields fields = describe(item.metadata());
    DataLayer.BY_NUMBER.get(layer).write(item.metadata().attributes(), fields);
    return fields
        .put("data", data == null ? null : ByteStreams.toArray(data))
        .put("storage-ref", reference == null ? null : reference.fields());
  }

  private static Item item(Fields fields, DataLayer layer) {
    Metadata metadata = metadata(fields);
    var attributes = new HashMap<String, String>();
    layer.read(fields, attributes);
    // A sender's own text of an attribute is exact, where ours is made from the typed value.
    attributes.putAll(metadata.attributes());
    Optional<StorageReference> reference =
        fields.find("storage-ref", Fields.class).map(StorageReference::of);
    return new Item(
        metadata.withAttributes(attributes),
        reference.isPresent() ? null : ByteBuffer.wrap(fields.get("data", byte[].class)),
        reference.orElse(null));
  }
}
