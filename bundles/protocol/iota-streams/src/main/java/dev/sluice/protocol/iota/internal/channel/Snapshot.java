package dev.sluice.protocol.iota.internal.channel;

import static dev.sluice.protocol.iota.ddml.Type.BYTES;
import static dev.sluice.protocol.iota.ddml.Type.SIZE;

import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Layout;
import dev.sluice.protocol.iota.ddml.Type;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.PreSharedKey;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A view and the messages that may not have been sent yet, as they are saved.
 *
 * @param branches those that the links name, the current one first
 */
public record Snapshot(
    List<Branch> branches,
    List<SavedLink> links,
    List<SavedTrail> trails,
    List<Identifier> everListed,
    List<Identifier> rumoured,
    List<Probe> waiting,
    List<PreSharedKey> preShared,
    List<Envelope> outbox) {
  private static final int ANY = Integer.MAX_VALUE;
  private static final int SAVED_WAITING = 1024;

  record SavedLink(Bytes id, Bytes state, Identifier sender, long branch) {}

  record SavedTrail(Identifier owner, List<Position> watched) {}

  private static final Type<Identifier> WHO = BYTES.map(Identifier::new, Identifier::bytes);
  private static final Layout<Identifier> IDENTIFIER = d -> d.mask(WHO, id -> id);
  private static final Layout<Position> POSITION =
      d ->
          new Position(
              d.mask(BYTES, Position::id),
              d.mask(SIZE, Position::seq),
              d.mask(BYTES, Position::state));
  private static final Layout<Branch> BRANCH =
      d -> new Branch(d.mask(BYTES, Branch::root), d.repeated(ANY, IDENTIFIER, Branch::recipients));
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
              false);
  private static final Layout<PreSharedKey> PRE_SHARED =
      d -> new PreSharedKey(d.mask(WHO, PreSharedKey::id), d.mask(BYTES, PreSharedKey::key));
  private static final Layout<Address> ADDRESS =
      d -> new Address(d.mask(BYTES, Address::channel), d.mask(BYTES, Address::id));
  private static final Layout<Envelope> ENVELOPE =
      d -> new Envelope(d.nested(ADDRESS, Envelope::address), d.mask(BYTES, Envelope::bytes));
  private static final Layout<Snapshot> LAYOUT =
      d ->
          new Snapshot(
              d.repeated(ANY, BRANCH, Snapshot::branches),
              d.repeated(ANY, LINK, Snapshot::links),
              d.repeated(ANY, TRAIL, Snapshot::trails),
              d.repeated(ANY, IDENTIFIER, Snapshot::everListed),
              d.repeated(ANY, IDENTIFIER, Snapshot::rumoured),
              d.repeated(ANY, PROBE, Snapshot::waiting),
              d.repeated(ANY, PRE_SHARED, Snapshot::preShared),
              d.repeated(ANY, ENVELOPE, Snapshot::outbox));

  /** Encrypts a view and an outbox. */
  public static Bytes save(View view, List<Envelope> outbox) {
    var branches = new ArrayList<>(List.of(view.branch));
    var links = new ArrayList<SavedLink>();
    for (Link link : view.links.toSave()) {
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
            List.copyOf(view.everListed),
            List.copyOf(view.rumoured),
            waiting.subList(Math.max(0, waiting.size() - SAVED_WAITING), waiting.size()),
            view.messages.held(),
            outbox);
    return new Vault(view.messages).lock(snapshot);
  }

  /** Fills a new view with what was saved, and gives the outbox. */
  public static List<Envelope> restore(View view, Bytes saved) {
    Snapshot snapshot = new Vault(view.messages).unlock(saved);
    view.branch = snapshot.branches.get(0);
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
    view.everListed.addAll(snapshot.everListed);
    view.rumoured.addAll(snapshot.rumoured);
    snapshot.waiting.forEach(
        probe ->
            view.waiting.computeIfAbsent(probe.link(), unused -> new LinkedHashSet<>()).add(probe));
    snapshot.preShared.forEach(view.messages::hold);
    return snapshot.outbox;
  }

  static Layout<Snapshot> layout() {
    return LAYOUT;
  }
}
