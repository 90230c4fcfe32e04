package dev.sluice.protocol.iota.internal.session;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.protocol.iota.Address;
import dev.sluice.protocol.iota.Subscriber;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.internal.message.Content;
import dev.sluice.protocol.iota.internal.message.Envelope;
import dev.sluice.protocol.iota.internal.message.Message;

/** A Subscriber's side. Its Subscribe and Unsubscribe are the same bytes each time. */
public final class SubscriberSession extends Session implements Subscriber {
  public SubscriberSession(Seat seat, Address announcement) {
    super(seat, announcement);
  }

  @Override
  public synchronized Address subscribe() {
    if (identifier().equals(messages.author())) {
      throw new ConfigurationException("this is the Author's seed; a Subscriber needs its own");
    }
    seat.sendOnce(new Envelope(subscription(), messages.subscribe(announce.linkState()).bytes()));
    return subscription();
  }

  @Override
  public synchronized Address unsubscribe() {
    var message = new Message(identifier(), subscribe().id(), 2, new Content.Unsubscribe());
    Address address = messages.address(message);
    Bytes joined = messages.subscribe(announce.linkState()).linkState();
    seat.sendOnce(new Envelope(address, messages.wrap(address, message, joined).bytes()));
    return address;
  }

  private Address subscription() {
    return messages.address(identifier(), announcement().id(), 0);
  }
}
