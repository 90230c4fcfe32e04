package dev.sluice.step.documents.internal;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.StreamException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A step of this bundle. Any caller may run it, since each bounds what its input can cost. */
abstract class DocumentStep implements Step {
  /** The attribute that holds a stream's PipeStream data layer. */
  static final String LAYER = "layer";

  private final String name;
  private final String summary;
  private final String example;
  private final List<Option<?>> options;

  DocumentStep(String name, String summary, String example, List<Option<?>> options) {
    this.name = name;
    this.summary = summary;
    this.example = example;
    this.options = options;
  }

  @Override
  public final String name() {
    return name;
  }

  @Override
  public final String summary() {
    return summary;
  }

  @Override
  public final String example() {
    return example;
  }

  @Override
  public final List<Option<?>> options() {
    return options;
  }

  @Override
  public final boolean isRemoteSafe() {
    return true;
  }

  /** Text in any encoding as UTF-8. */
  static ByteStream decode(ByteStream text, @Nullable TextDecoder decoder) {
    if (decoder == null) {
      throw new StreamException("no text decoder is installed");
    }
    return decoder.decode(text);
  }

  /** Notes the stream's name as its document, unless it is already part of one. */
  static Metadata ofDocument(Metadata metadata) {
    return metadata.withoutLength().withAttribute(Origin.DOCUMENT, Origin.document(metadata));
  }
}
