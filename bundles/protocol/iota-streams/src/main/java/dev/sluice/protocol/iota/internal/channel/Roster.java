package dev.sluice.protocol.iota.internal.channel;

import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.internal.message.BranchName;
import dev.sluice.protocol.iota.internal.message.Cutoff;
import dev.sluice.protocol.iota.internal.message.Message;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who belongs to each branch, as far as this user can tell from the Keyloads. */
final class Roster {

  /** A cutoff, and the number of the Keyload that made it. */
  record Removal(BranchName branch, long keyload, Cutoff cutoff) {}

  /** The latest Keyload of each branch that this user could open. */
  final Map<BranchName, Branch> latest = new LinkedHashMap<>();

  /** Everyone whom a verified Keyload has listed. */
  final Set<Identifier> everListed = new LinkedHashSet<>();

  final List<Removal> removals = new ArrayList<>();

  /**
   * The number of a later Keyload without this user. It is unverified, so it only stops writing.
   */
  final Map<BranchName, Long> missed = new HashMap<>();

  void open(Branch branch, List<Cutoff> cutoffs) {
    everListed.addAll(branch.recipients());
    latest.merge(branch.name(), branch, (known, next) -> next.seq() >= known.seq() ? next : known);
    missed.computeIfPresent(branch.name(), (name, seq) -> seq > branch.seq() ? seq : null);
    cutoffs.forEach(cutoff -> removals.add(new Removal(branch.name(), branch.seq(), cutoff)));
  }

  void miss(BranchName name, long seq) {
    Branch known = latest.get(name);
    if (known != null && seq > known.seq()) {
      missed.merge(name, seq, Math::min);
    }
  }

  /**
   * A verified message of the Author's has this number, so a Keyload that claimed it was forged.
   */
  void confirm(long seq) {
    missed.values().removeIf(claimed -> claimed == seq);
  }

  boolean isLate(Message message, Branch under) {
    return removals.stream()
        .anyMatch(
            removal ->
                removal.branch().equals(under.name())
                    && removal.keyload() > under.seq()
                    && removal.cutoff().precedes(message));
  }

  boolean isFormerMember(Identifier who) {
    return everListed.contains(who) && branchesOf(who).isEmpty();
  }

  List<BranchName> branchesOf(Identifier member) {
    return latest.values().stream()
        .filter(branch -> branch.recipients().contains(member))
        .map(Branch::name)
        .toList();
  }
}
