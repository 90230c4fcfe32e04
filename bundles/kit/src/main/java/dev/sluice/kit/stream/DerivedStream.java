package dev.sluice.kit.stream;

import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ForwardingStream;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Stored;
import java.util.Optional;

/** Other bytes than those of the stream that they are made from, whose refusal it passes on. */
public abstract class DerivedStream extends ForwardingStream {
  private final Metadata metadata;

  protected DerivedStream(ByteStream input, Metadata metadata) {
    super(input);
    this.metadata = metadata;
  }

  @Override
  protected final Metadata describe(Metadata given) {
    return metadata;
  }

  @Override
  public final Optional<Stored> stored() {
    return Optional.empty();
  }
}
