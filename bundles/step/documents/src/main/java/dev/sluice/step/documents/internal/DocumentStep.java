package dev.sluice.step.documents.internal;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Metadata;
import java.util.List;

/** A step of this bundle. Any caller may run it, since each bounds what its input can cost. */
abstract class DocumentStep implements Step {
  // The attributes that say where a text came from, and its PipeStream data layer.
  static final String DOCUMENT = "document";
  static final String PAGE = "page";
  static final String PASSAGE = "passage";
  static final String LAYER = "layer";

  private final String name;
  private final String summary;
  private final List<Option<?>> options;

  DocumentStep(String name, String summary, List<Option<?>> options) {
    this.name = name;
    this.summary = summary;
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
  public final List<Option<?>> options() {
    return options;
  }

  @Override
  public final boolean isRemoteSafe() {
    return true;
  }

  /** Notes the stream's name as its document, unless it is already part of one. */
  static Metadata ofDocument(Metadata metadata) {
    return metadata
        .withoutLength()
        .withAttribute(DOCUMENT, metadata.attributes().getOrDefault(DOCUMENT, metadata.name()));
  }
}
