// An independent MAVLink peer, built on node-mavlink.
//
//   node peer.js PORT v1|v2|signed [PASSPHRASE]
//
// It greets 127.0.0.1:PORT over UDP with a heartbeat. For each message that
// comes, it prints the decoded fields as a line of JSON, and sends the message
// back in its own encoding. When signing, it follows that with three frames that
// must be dropped: a replay, an unsigned one and one signed with another key.
const dgram = require('node:dgram')
const mav = require('node-mavlink')

const [port, mode, passphrase = ''] = process.argv.slice(2)
const classes = { ...mav.minimal.REGISTRY, ...mav.standard.REGISTRY, ...mav.common.REGISTRY }
const key = mav.MavLinkPacketSignature.key(passphrase)
const socket = dgram.createSocket('udp4')
let sequence = 0
let clock = Date.now()

function encode (message) {
  const seq = sequence++ & 255
  const plain = new (mode === 'v1' ? mav.MavLinkProtocolV1 : mav.MavLinkProtocolV2)(7, 9).serialize(message, seq)
  if (mode !== 'signed') return plain
  const protocol = new mav.MavLinkProtocolV2(7, 9, mav.MavLinkProtocolV2.IFLAG_SIGNED)
  const sign = (k) => protocol.sign(protocol.serialize(message, seq), 3, k, ++clock)
  const good = sign(key)
  return Buffer.concat([good, good, plain, sign(mav.MavLinkPacketSignature.key('another'))])
}

const splitter = new mav.MavLinkPacketSplitter()
splitter.pipe(new mav.MavLinkPacketParser()).on('data', (packet) => {
  const message = packet.protocol.data(packet.payload, classes[packet.header.msgid])
  const signed = packet.signature?.matches(key) ?? false
  const fields = Object.fromEntries(message.constructor.FIELDS.map((f) => [f.name.replace('_', '').toLowerCase(), String(message[f.name])]))
  console.log(JSON.stringify({ signed, sequence: packet.header.seq, fields }))
  socket.send(encode(message))
})

socket.on('message', (data) => splitter.write(data))
socket.bind(0, '127.0.0.1', () => {
  socket.connect(Number(port), '127.0.0.1', () => socket.send(encode(new mav.minimal.Heartbeat())))
})
process.stdin.on('end', () => process.exit()).resume()
