package dev.sluice.transport.zeromq;

import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.testkit.MessageTransportContract;

class ContractTest extends MessageTransportContract {
  @Override
  protected MessageTransport transport() {
    return new ZeroMq();
  }
}
