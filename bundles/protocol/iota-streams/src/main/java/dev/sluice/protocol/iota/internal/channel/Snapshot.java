package dev.sluice.protocol.iota.internal.channel;

import static dev.sluice.protocol.iota.ddml.Type.BYTES;
import static dev.sluice.protocol.iota.ddml.Type.SIZE;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Layout;
import dev.sluice.protocol.iota.ddml.Type;
import dev.sluice.protocol.iota.internal.message.BranchName;
import dev.sluice.protocol.iota.internal.message.Cutoff;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.PreSharedKey;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A view and the messages that may not have been sent yet, as they are saved.
 *
 * @param branches those that the links name, after the current ones
 * @param abandoned what version 3 adds
 */
public record Snapshot(
    List<Branch> branches,
    List<SavedLink> links,
    List<SavedTrail> trails,
    List<Identifier> everListed,
    List<Identifier> rumoured,
    List<Probe> waiting,
    List<PreSharedKey> preShared,
    List<Envelope> outbox,
    Standing standing,
    List<Bytes> abandoned) {
  private static final int ANY = Integer.MAX_VALUE;
  private static final int SAVED_WAITING = 1024;

  record SavedLink(Bytes id, Bytes state, Identifier sender, long branch) {}

  record SavedTrail(Identifier owner, List<Position> watched) {}

  record Missed(BranchName branch, long seq) {}

  /**
   * What version 2 adds.
   *
   * @param current how many of the branches are current
   */
  record Standing(
      long current, List<Roster.Removal> removals, List<Missed> missed, List<Probe> recent) {}

  private static final Type<BranchName> NAME = BYTES.map(BranchName::new, BranchName::hash);
  private static final Type<Identifier> WHO = BYTES.map(Identifier::new, Identifier::bytes);
  private static final Layout<Bytes> ID = d -> d.mask(BYTES, id -> id);
  private static final Layout<Identifier> IDENTIFIER = d -> d.mask(WHO, id -> id);
  private static final Layout<Position> POSITION =
      d ->
          new Position(
              d.mask(BYTES, Position::id),
              d.mask(SIZE, Position::seq),
              d.mask(BYTES, Position::state));
  private static final Layout<SavedLink> LINK =
      d ->
          new SavedLink(
              d.mask(BYTES, SavedLink::id),
              d.mask(BYTES, SavedLink::state),
              d.mask(WHO, SavedLink::sender),
              d.mask(SIZE, SavedLink::branch));
  private static final Layout<SavedTrail> TRAIL =
      d ->
          new SavedTrail(
              d.mask(WHO, SavedTrail::owner), d.repeated(ANY, POSITION, SavedTrail::watched));
  private static final Layout<Probe> PROBE =
      d ->
          new Probe(
              d.nested(POSITION, Probe::at),
              d.mask(WHO, Probe::sender),
              d.mask(BYTES, Probe::link),
              Probe.Aim.GUESS);
  private static final Layout<PreSharedKey> PRE_SHARED =
      d -> new PreSharedKey(d.mask(WHO, PreSharedKey::id), d.mask(BYTES, PreSharedKey::key));
  private static final Layout<Address> ADDRESS =
      d -> new Address(d.mask(BYTES, Address::channel), d.mask(BYTES, Address::id));
  private static final Layout<Envelope> ENVELOPE =
      d -> new Envelope(d.nested(ADDRESS, Envelope::address), d.mask(BYTES, Envelope::bytes));
  private static final Layout<Roster.Removal> REMOVAL =
      d ->
          new Roster.Removal(
              d.mask(NAME, Roster.Removal::branch),
              d.mask(SIZE, Roster.Removal::keyload),
              new Cutoff(
                  d.mask(BYTES, one -> one.cutoff().member()),
                  d.mask(SIZE, one -> one.cutoff().seq())));
  private static final Layout<Missed> MISSED =
      d -> new Missed(d.mask(NAME, Missed::branch), d.mask(SIZE, Missed::seq));
  private static final Layout<Standing> STANDING =
      d ->
          new Standing(
              d.mask(SIZE, Standing::current),
              d.repeated(ANY, REMOVAL, Standing::removals),
              d.repeated(ANY, MISSED, Standing::missed),
              d.repeated(ANY, PROBE, Standing::recent));

  /** Encrypts a view and an outbox. */
  public static Bytes save(View view, List<Envelope> outbox) {
    Roster roster = view.roster;
    var branches = new ArrayList<>(roster.latest.values());
    var links = new ArrayList<SavedLink>();
    for (Link link : view.links.toSave(outbox.size())) {
      if (!branches.contains(link.branch())) {
        branches.add(link.branch());
      }
      links.add(
          new SavedLink(link.id(), link.state(), link.sender(), branches.indexOf(link.branch())));
    }
    List<Probe> waiting = view.waiting.values().stream().flatMap(Set::stream).toList();
    var snapshot =
        new Snapshot(
            branches,
            links,
            view.trails.entrySet().stream()
                .map(trail -> new SavedTrail(trail.getKey(), trail.getValue().watched()))
                .toList(),
            List.copyOf(roster.everListed),
            List.copyOf(view.rumoured),
            waiting.subList(Math.max(0, waiting.size() - SAVED_WAITING), waiting.size()),
            view.messages.held(),
            outbox,
            new Standing(
                roster.latest.size(),
                roster.removals,
                roster.missed.entrySet().stream()
                    .map(one -> new Missed(one.getKey(), one.getValue()))
                    .toList(),
                view.recent.stream()
                    .skip(Math.max(0, view.recent.size() - View.MAX_RECENT))
                    .toList()),
            List.copyOf(view.abandoned));
    return new StateFormat(view.messages).lock(snapshot);
  }

  /** Fills a new view with what was saved, and gives the outbox. */
  public static List<Envelope> restore(View view, Bytes saved) {
    Snapshot snapshot = new StateFormat(view.messages).unlock(saved);
    Standing standing = snapshot.standing;
    snapshot.branches.stream()
        .limit(standing.current())
        .filter(branch -> !branch.isOpen())
        .forEach(branch -> view.roster.latest.put(branch.name(), branch));
    view.roster.removals.addAll(standing.removals());
    standing.missed().forEach(one -> view.roster.missed.put(one.branch(), one.seq()));
    view.recent.addAll(standing.recent());
    for (SavedLink link : snapshot.links) {
      view.links.add(
          new Link(
              link.id(), link.state(), link.sender(), snapshot.branches.get((int) link.branch())));
    }
    for (SavedTrail positions : snapshot.trails) {
      var trail = new Trail(positions.watched().get(0));
      positions.watched().forEach(trail::hint);
      view.trails.put(positions.owner(), trail);
    }
    view.roster.everListed.addAll(snapshot.everListed);
    view.abandoned.addAll(snapshot.abandoned);
    view.rumoured.addAll(snapshot.rumoured);
    snapshot.waiting.forEach(
        probe ->
            view.waiting.computeIfAbsent(probe.link(), unused -> new LinkedHashSet<>()).add(probe));
    snapshot.preShared.forEach(view.messages::hold);
    return snapshot.outbox;
  }

  static Layout<Snapshot> layout(long version) {
    boolean first = version == 1;
    Layout<Branch> branch =
        d ->
            new Branch(
                d.mask(BYTES, Branch::root),
                d.repeated(ANY, IDENTIFIER, Branch::recipients),
                first ? BranchName.MAIN : d.mask(NAME, Branch::name),
                first ? 0 : d.mask(SIZE, Branch::seq));
    return d ->
        new Snapshot(
            d.repeated(ANY, branch, Snapshot::branches),
            d.repeated(ANY, LINK, Snapshot::links),
            d.repeated(ANY, TRAIL, Snapshot::trails),
            d.repeated(ANY, IDENTIFIER, Snapshot::everListed),
            d.repeated(ANY, IDENTIFIER, Snapshot::rumoured),
            d.repeated(ANY, PROBE, Snapshot::waiting),
            d.repeated(ANY, PRE_SHARED, Snapshot::preShared),
            d.repeated(ANY, ENVELOPE, Snapshot::outbox),
            first
                ? new Standing(1, List.of(), List.of(), List.of())
                : d.nested(STANDING, Snapshot::standing),
            version < 3 ? List.of() : d.repeated(ANY, ID, Snapshot::abandoned));
  }
}
