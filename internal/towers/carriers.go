package towers

import "strings"

// carriers names well-known networks, so that a file with only codes can be
// filtered by name. Each line has a country code, network codes and names. The
// facts are from GNOME's mobile-broadband-provider-info (public domain, release
// 20230416). Networks merge and are renamed: codes are the exact way to filter.
const carriers = `
204 04 Vodafone
204 08 KPN
204 16 T-Mobile
206 01 Proximus
206 10 Orange
206 20 Base
208 00,01 Orange
208 10,11 SFR
208 15 Free Mobile
208 20,21 Bouygues Telecom
214 01,06 Vodafone
214 03,09 Orange
214 04 Yoigo
214 05,07 Movistar|Telefónica
222 01 TIM
222 10 Vodafone
222 50 Iliad
222 88 Wind
222 99 Three|3
228 01 Swisscom
228 02 Sunrise
228 03 Salt
230 01 T-Mobile
230 02 O2
230 03 Vodafone
232 01 A1
232 03 T-Mobile
232 05,10 Drei|Three|3
234 10,11 O2
234 15 Vodafone
234 20 Three|3
234 30,33,34 EE
238 01 TDC
238 02,77 Telenor
238 06 Three|3
240 01 Telia
240 02 Three|3
240 06,08 Telenor
240 07 Tele2
242 01 Telenor
244 05 Elisa
244 12 DNA
244 91 Telia
248 01 EMT
248 02 Elisa
248 03 Tele2
260 01 Plus
260 02 T-Mobile
260 03 Orange
260 06 Play
262 01,06 Telekom|T-Mobile
262 02,04,09 Vodafone
262 03,05,77 E-Plus
262 07,08,11 O2
268 01 Vodafone
272 01 Vodafone
272 05 Three|3
286 01 Turkcell
286 02 Vodafone
302 220 Telus
302 610 Bell
302 720 Rogers
310 10,12 Verizon
310 150,280,410,560,680 AT&T
310 160,260 T-Mobile
311 480 Verizon
334 02 Telcel
334 03 Movistar
440 10 NTT Docomo|Docomo
440 20 SoftBank
450 05 SK Telecom
450 06 LG U+
450 08 KT
460 00,02 China Mobile
460 01 China Unicom
460 11 China Telecom
502 12 Maxis
502 13,19 Celcom
502 16 DiGi
505 01 Telstra
505 02 Optus
505 03 Vodafone
510 01,21 Indosat
510 08 Axis
510 10,20 Telkomsel
510 11 XL|Excelcomindo
510 89 Three|3|Tri
515 02 Globe
515 03 Smart
520 01,03 AIS
525 01,02 Singtel
525 03 M1
525 05 StarHub
530 01 Vodafone
530 24 2degrees
655 01 Vodacom
655 07 Cell C
655 10 MTN
724 02,03,04 TIM
724 05 Claro
724 06,10,11,23 Vivo
`

// carrierNames returns the names of a well-known network, the usual one first.
func carrierNames(code plmn) []string {
	mcc, mnc, _ := strings.Cut(code.String(), "-")
	for rest := carriers; ; {
		_, after, found := strings.Cut(rest, "\n"+mcc+" ")
		if !found {
			return nil
		}
		line, _, _ := strings.Cut(after, "\n")
		if codes, names, _ := strings.Cut(line, " "); strings.Contains(","+codes+",", ","+mnc+",") {
			return strings.Split(names, "|")
		}
		rest = after
	}
}
