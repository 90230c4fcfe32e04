package dev.sluice.codec.libdeflate.internal;

import dev.sluice.api.codec.Deflate;
import java.lang.System.Logger.Level;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Compresses with libdeflate, where its native library loads. */
@Component(property = "service.ranking:Integer=-1")
public final class Libdeflate implements Deflate {
  /** As many as have ever been in use at once, which the cores bound. */
  private final Queue<Workspace> idle = new ConcurrentLinkedQueue<>();

  private volatile boolean unavailable;

  @Override
  public Optional<ByteBuffer> gzip(List<ByteBuffer> block, int level) {
    if (unavailable) {
      return Optional.empty();
    }
    Workspace workspace = idle.poll();
    try {
      if (workspace != null && workspace.level() != level) {
        workspace.close();
        workspace = null;
      }
      workspace = workspace == null ? new Workspace(level) : workspace;
    } catch (LinkageError e) {
      unavailable = true;
      System.getLogger(Libdeflate.class.getName()).log(Level.DEBUG, "libdeflate does not load", e);
      return Optional.empty();
    }
    ByteBuffer member = workspace.gzip(block);
    idle.add(workspace);
    return Optional.of(member);
  }

  /** One that is in use now is freed by the garbage collector. */
  @Deactivate
  void close() {
    Stream.generate(idle::poll).takeWhile(Objects::nonNull).forEach(Workspace::close);
  }
}
