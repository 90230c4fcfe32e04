package dev.sluice.protocol.pimp;

import dev.sluice.api.plugin.Service;
import dev.sluice.api.stream.ByteStream;
import java.net.URI;
import java.util.function.UnaryOperator;
import org.osgi.annotation.versioning.ProviderType;

/** A running buffer, which can also be triggered as a sender. */
@ProviderType
public interface PimpServer extends Service {
  /** {@code https://HOST:PORT}, with the port that it really got. */
  URI url();

  /**
   * Answers {@code POST /trigger/NAME}.
   *
   * @param work turns a trigger's payload into the stream for its caller. Must not block.
   */
  void onTrigger(String name, UnaryOperator<ByteStream> work);
}
