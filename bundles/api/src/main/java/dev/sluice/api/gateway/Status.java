package dev.sluice.api.gateway;

import dev.sluice.api.codec.Fields;
import dev.sluice.api.route.Transfer;
import java.time.Instant;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/** A gateway at one moment. It holds no option's value, since that may be secret. */
@ProviderType
public interface Status {
  /** When the gateway started, and with it the counts of its routes. */
  Instant started();

  List<ServiceStatus> services();

  List<RouteStatus> routes();

  /** The streams under way, oldest first. */
  List<Transfer> streams();

  /** The first streams of each route that wait at its source. */
  List<Queued> queued();

  List<PluginStatus> plugins();

  /** The latest streams that failed, oldest first. */
  List<Failure> failures();

  /** What was refused and has not been put right, such as a saved file or a jar. */
  List<String> warnings();

  /** All of it, as {@code sluice status --json} and the console give it. */
  default Fields asFields() {
    return StatusFields.of(this);
  }

  /** How a service or route is doing. */
  enum State {
    RUNNING,
    /** It lacks a plug-in or has failed, and is being tried again. */
    WAITING,
    /** Its source has no more streams. */
    FINISHED,
    /** A route that takes no more streams, and finishes those that it has. */
    DRAINING
  }

  /** A service, with its address while it runs and a reason while it waits. */
  record ServiceStatus(String name, State state, String address, String reason) {}

  /**
   * A route, with the names of its steps, a reason while it waits, and what it has moved since the
   * gateway started.
   *
   * @param partial those of the {@code completed} streams from which a policy let something go
   * @param queued how many streams are known to wait at its source
   */
  record RouteStatus(
      String name,
      State state,
      String reason,
      String from,
      List<String> steps,
      List<String> to,
      long completed,
      long failed,
      long bytesIn,
      long bytesOut,
      long partial,
      long queued) {
    public RouteStatus(
        String name,
        State state,
        String reason,
        String from,
        List<String> steps,
        List<String> to,
        long completed,
        long failed,
        long bytesIn,
        long bytesOut) {
      this(name, state, reason, from, steps, to, completed, failed, bytesIn, bytesOut, 0, 0);
    }

    public RouteStatus(
        String name,
        State state,
        String reason,
        String from,
        List<String> steps,
        List<String> to,
        long completed,
        long failed) {
      this(name, state, reason, from, steps, to, completed, failed, 0, 0);
    }
  }

  /** A stream that waits at its source: for its turn, or after attempts that met an outage. */
  record Queued(String route, String name, int attempts, String reason) {}

  /**
   * An installed plug-in.
   *
   * @param kind such as {@code step}, {@code scheme}, {@code service} or {@code codec}
   * @param serves false if another of that kind and name shadows it
   */
  record PluginStatus(String kind, String name, String bundle, String version, boolean serves) {
    public PluginStatus(String kind, String name, String bundle, String version) {
      this(kind, name, bundle, version, true);
    }
  }

  /**
   * A stream that did not complete. Its name and the reason may hold a peer's text.
   *
   * @param canRetry whether {@link Gateway#retry} can bring it back
   */
  record Failure(
      Instant time, long id, String route, String stream, String reason, boolean canRetry) {
    public Failure(Instant time, long id, String route, String stream, String reason) {
      this(time, id, route, stream, reason, false);
    }
  }
}
