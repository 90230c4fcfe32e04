package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Author;
import dev.sluice.protocol.iota.Branching;
import dev.sluice.protocol.iota.Identifier;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.Ddml;
import dev.sluice.protocol.iota.internal.channel.View;
import dev.sluice.protocol.iota.internal.message.BranchName;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Message;
import dev.sluice.protocol.iota.internal.message.Messages;
import dev.sluice.protocol.iota.internal.message.User;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The Author's side. Its members are those of its latest Keyload, so the seed recovers them. */
public final class AuthorSession extends Session implements Author {
  public AuthorSession(Seat seat, Address announcement) {
    super(seat, announcement);
    if (!messages.self().equals(messages.author())) {
      throw new ConfigurationException("this seed is not that of the channel's Author");
    }
  }

  /** Announces a channel, unless it is there. */
  public static Author create(Seat seat, Branching branching, long index) {
    Identifier self = User.of(new Ddml(seat.crypto()), seat.seed()).identifier();
    Messages messages =
        seat.messages(
            Bytes.concat(
                self.bytes(), Bytes.of(ByteBuffer.allocate(Long.BYTES).putLong(0, index))));
    Address address = messages.announcement();
    if (seat.announce(messages).isEmpty()) {
      if (seat.stateFile(messages).filter(Files::exists).isPresent()) {
        throw new ConfigurationException(
            "this seed has written its channel %d somewhere else; choose another index or seed"
                .formatted(index));
      }
      var message = new Message(self, Message.NO_LINK, 0, new Content.Announce(branching));
      seat.transport().send(address, messages.wrap(address, message, Bytes.EMPTY).bytes());
    }
    var author = new AuthorSession(seat, address);
    if (author.branching() != branching) {
      throw new ConfigurationException(
          "this seed's channel %d exists with other branching; choose another index"
              .formatted(index));
    }
    return author;
  }

  @Override
  public List<Identifier> members() {
    return write((view, composer) -> view.members(ownBranch()));
  }

  @Override
  public Identifier applicant(Address subscribe) {
    return write(
        (view, composer) -> {
          Identifier sender = senderOf(subscribe, Content.Subscribe.class, view::linkState);
          if (view.isFormerMember(sender)) {
            throw new StreamException(
                "this Subscribe is of a member that was removed; to let it back in, admit its key "
                    + sender);
          }
          return sender;
        });
  }

  @Override
  public Identifier leaver(Address unsubscribe) {
    return write(
        (view, composer) ->
            senderOf(
                unsubscribe, Content.Unsubscribe.class, link -> parentOfUnsubscribe(view, link)));
  }

  @Override
  public Address admit(Identifier... newcomers) {
    return write(
        (view, composer) ->
            composer.keyload(
                ownBranch(),
                Stream.concat(view.members(ownBranch()).stream(), Stream.of(newcomers)).toList()));
  }

  @Override
  public Address revoke(Identifier... members) {
    return write(
        (view, composer) -> {
          var branches = new LinkedHashSet<BranchName>();
          for (Identifier member : members) {
            List<BranchName> own =
                view.branchesOf(member).stream()
                    .filter(name -> branch().map(name::equals).orElse(true))
                    .toList();
            // A removal that was reported as failed may have got through, and is then asked for
            // again.
            if ((own.isEmpty() && !view.isFormerMember(member)) || member.equals(identifier())) {
              throw new StreamException(member + " is not a member");
            }
            branches.addAll(own);
          }
          var keyloads = new ArrayList<Address>();
          for (BranchName name : branches.isEmpty() ? Set.of(ownBranch()) : branches) {
            var staying = new ArrayList<>(view.members(name));
            staying.removeAll(List.of(members));
            keyloads.add(composer.keyload(name, staying));
          }
          return keyloads.get(0);
        });
  }

  /** An Unsubscribe is usually linked to its Subscribe, which the Author can open again. */
  private Bytes parentOfUnsubscribe(View view, Bytes link) {
    return seat.open(messages, new Address(announcement().channel(), link), view::linkState)
        .filter(found -> found.message().content() instanceof Content.Subscribe)
        .map(Ddml.Unwrapped::linkState)
        .findFirst()
        .orElseGet(() -> view.linkState(link));
  }

  private Identifier senderOf(
      Address address, Class<? extends Content> kind, UnaryOperator<Bytes> linkStates) {
    return seat.open(messages, address, linkStates)
        .map(Ddml.Unwrapped::message)
        .filter(message -> kind.isInstance(message.content()))
        .map(Message::sender)
        .findFirst()
        .orElseThrow(
            () ->
                new StreamException(
                    "no valid %s for this channel is at %s"
                        .formatted(kind.getSimpleName(), address)));
  }
}
