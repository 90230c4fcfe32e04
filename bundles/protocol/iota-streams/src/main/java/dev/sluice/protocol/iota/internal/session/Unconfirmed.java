package dev.sluice.protocol.iota.internal.session;

import dev.sluice.protocol.iota.internal.channel.View;
import dev.sluice.protocol.iota.internal.message.Envelope;
import java.util.List;
import java.util.Optional;

/** A writer's last send, which may have been cut off. Its view has already moved past it. */
record Unconfirmed(List<Envelope> envelopes) {
  static final Unconfirmed NONE = new Unconfirmed(List.of());

  /**
   * Repeats what is missing, and gives the view to go on from. If another writer has taken its
   * place on a single branch, a repeat could overtake all that came since, so it is abandoned.
   */
  View settle(View view, Seat seat) {
    List<Envelope> missing = envelopes.stream().dropWhile(seat::holds).toList();
    Optional<View> carriedOn =
        view.isSingleBranch() && !missing.isEmpty()
            ? carriedOnWithout(missing, view, seat)
            : Optional.empty();
    carriedOn.ifPresentOrElse(
        stored -> stored.abandon(missing, view), () -> missing.forEach(seat::sendOnce));
    return carriedOn.orElse(view);
  }

  /** A view cannot go back, so this reads the channel again, up to the first missing place. */
  private static Optional<View> carriedOnWithout(List<Envelope> missing, View view, Seat seat) {
    View stored = view.blank();
    var cursor = new Cursor(stored, seat.transport());
    long before = view.length() - missing.size();
    boolean taken =
        cursor.walkTo(before)
            && view.knows(stored.tip())
            && cursor.walkTo(before + 1)
            && !view.knows(stored.tip());
    return taken ? Optional.of(stored) : Optional.empty();
  }
}
