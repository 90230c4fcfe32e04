package dev.sluice.protocol.iota;

import dev.sluice.protocol.iota.ddml.Bytes;
import java.util.Optional;
import org.osgi.annotation.versioning.ProviderType;

/** A position in a channel, for one thread at a time. */
@ProviderType
public interface PacketReader {
  /** The next readable packet, or nothing if this has caught up. Later calls may find more. */
  Optional<Packet> next();

  /** This position, encrypted, for {@link Participant#resume}. */
  Bytes bookmark();

  /** What was not given so far. Ask once {@link #next} has caught up: only then is it settled. */
  Findings findings();
}
