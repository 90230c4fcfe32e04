package dev.sluice.api.gateway;

import dev.sluice.api.plugin.Option;
import dev.sluice.api.route.Transfer;
import java.io.IOException;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Keeps services and routes running while they and their plug-ins change. Offered as a service. The
 * calls that change it may block, and take turns.
 */
@ProviderType
public interface Gateway {
  /** The keys of a route. */
  List<Option<?>> routeOptions();

  /** Finds what is wrong with declarations, and starts nothing. */
  List<Problem> check(List<Declaration> declarations);

  /**
   * Runs these declarations in place of all earlier ones, or else changes nothing. Streams under
   * way finish as they began.
   *
   * @return why nothing was changed; empty if all was
   */
  List<Problem> apply(List<Declaration> declarations);

  /**
   * The same, one by one. One that cannot run becomes a warning, and leaves its earlier form
   * running.
   */
  void applyEach(List<Declaration> declarations);

  /** Stops everything, and returns once the streams under way have ended or been cancelled. */
  void drain();

  /** Never waits for a change that is under way. */
  Status status();

  /** Cancels the stream with this {@link Transfer#id}, and tells whether it was under way. */
  boolean cancel(long stream);

  /**
   * Has the source of a failed stream hand it on again, and tells whether it could.
   *
   * @param stream the {@link Status.Failure#id} or the {@link History.Entry#id}
   */
  boolean retry(long stream) throws IOException;

  /** Reads what became of the streams of all gateways of this home, running or not. May block. */
  History.Page history(History.Query query) throws IOException;

  /** Shows a warning in the status, in place of the last one on the same subject. */
  void warn(String subject, String message);

  void clearWarning(String subject);
}
