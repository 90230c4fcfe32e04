package dev.sluice.protocol.pimp.internal.events;

import dev.sluice.protocol.pimp.internal.wire.JobMetadata;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;

/** Turns a job into a response's body. Each call adds what may be sent by now to {@code out}. */
public interface Rendering {
  /** Takes the bytes of one chunk. Throws {@link StreamException} if the job cannot be rendered. */
  void chunk(JobMetadata job, ByteBuffer bytes, ByteArrayOutputStream out);

  /** Shows that the connection is alive, if the format has a way to. */
  void comment(ByteArrayOutputStream out);

  /** Gives false if the response must then be cut off, so that it does not look complete. */
  boolean end(Ending ending, ByteArrayOutputStream out);
}
