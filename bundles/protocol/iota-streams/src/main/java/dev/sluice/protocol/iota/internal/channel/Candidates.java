package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.ddml.Ddml.Unwrapped;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Content.Kind;
import dev.sluice.protocol.iota.internal.message.Message;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Picks the message to believe from all that is at one address. */
final class Candidates {
  private @Nullable Unwrapped<Message> best;
  private Content.@Nullable Unreadable unreadable;
  private boolean conflict;
  private boolean wellFormed;
  private boolean rubbish;

  void addRubbish() {
    rubbish = true;
  }

  /** A signature beats a tag, and otherwise the older message wins. */
  void add(Unwrapped<Message> candidate) {
    Content content = candidate.message().content();
    // A Subscribe has the number 0, so here it can only be another message with a damaged type.
    if (content.kind() == Kind.SUBSCRIBE) {
      addRubbish();
      return;
    }
    wellFormed = true;
    if (content instanceof Content.Unreadable shut) {
      if (unreadable == null || shut.listed().size() > unreadable.listed().size()) {
        unreadable = shut;
      }
    } else if (content instanceof Content.Keyload || content instanceof Content.Data) {
      conflict |= best != null && !best.linkState().equals(candidate.linkState());
      if (best == null
          || (best.message().content().kind() == Kind.TAGGED && content.kind() != Kind.TAGGED)) {
        best = candidate;
      }
    }
  }

  Optional<Unwrapped<Message>> best() {
    return Optional.ofNullable(best);
  }

  Optional<Content.Unreadable> unreadable() {
    return Optional.ofNullable(unreadable);
  }

  boolean conflict() {
    return conflict;
  }

  boolean isEmpty() {
    return !wellFormed && !rubbish;
  }

  boolean isAllRubbish() {
    return !wellFormed && rubbish;
  }
}
