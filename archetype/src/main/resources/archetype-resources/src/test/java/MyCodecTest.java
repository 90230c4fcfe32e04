package ${package};

import dev.sluice.api.codec.Codec;
import dev.sluice.api.plugin.Counters;
import dev.sluice.codec.cbor.CborCodec;
import dev.sluice.testkit.CodecContract;

/** Inherits the tests that every codec has to pass. */
class MyCodecTest extends CodecContract {
  @Override
  protected Codec codec() {
    return new MyCodec(new CborCodec(), new Counters());
  }
}
