package towers

import "github.com/cellpath/cellpath/internal/table"

// Words of column names. Those about sites and units say nothing of a role.
const (
	siteWords = " site sites tower towers mast cell antenna antennas antenne antennen antena station base bts bs tx transmit " +
		"ant transmitter transmissor emetteur sender stacji standort support telecom mobile of the in de du des la del da di "
	unitWords = " agl above ground level max value "
)

// synonyms are the names of a role, squashed and without siteWords and units.
type synonyms struct {
	role  table.Role
	rank  table.Rank
	names string
}

//nolint:misspell // other languages
func vocabulary() []synonyms {
	return []synonyms{
		{rolePosition, table.Good, " latlon latlng latlong latitudelongitude lonlat lnglat longlat longitudelatitude geopoint geopoint2d " +
			"wkt geometry geom geoshape geojson geometrie geometria wktgeom coordinates coords coordonnees koordinaten " +
			"coordenadas coordinate koordinat gps gpscoordinates coordonneesgps "},
		{rolePosition, table.Likely, " position location point shape geolocation geolocalisation coord "},
		{roleRadius, table.Sure, " radius coverageradius rayon rayoncouverture raggio raio radiocobertura promien straal радиус "},
		{roleRadius, table.Likely, " r "},
		{roleHeight, table.Sure, " height heightagl hauteur hohe hoehe altura altezza hoogte wysokosc tinggi vyska hojd высота 高度 " +
			"antennaheight antennenhohe antennenhoehe antheight antennaht antht hauteurantenne "},
		{roleHeight, table.Good, " towerheight mastheight masthohe masthoehe structureheight overallheight hgt ht "},
		{roleHeight, table.Likely, " structure allstruc supstruc h "},
		{roleFrequency, table.Sure, " frequency freq frequence frequenz frecuencia frequenza frequencia frequentie frekuensi " +
			"czestotliwosc частота carrierfrequency centerfrequency centrefrequency downlinkfrequency dlfrequency "},
		{roleFrequency, table.Likely, " band bande banda pasmo frequencyband freqband frequenzband "},
		{rolePower, table.Sure, " power txpower pwr transmitpower outputpower puissance leistung sendeleistung potencia potenza " +
			"vermogen moc мощность "},
		{roleOperator, table.Sure, " operator operators operatorname operateur nomop nomoperateur betreiber netzbetreiber operador " +
			"operadora operatore operaattori оператор carrier carriername mno networkoperator 运营商 "},
		{roleOperator, table.Good, " provider anbieter exploitant admlbnom nomeentidade nazwaoperatora prestadora licensee licenseename networkname plmn mccmnc "},
		{roleOperator, table.Likely, " license licence network company brand owner siec "},
		{roleMCC, table.Sure, " mcc mobilecountrycode "},
		{roleMNC, table.Sure, " mnc mobilenetworkcode "},
		{roleMNC, table.Good, " net "},
		{roleRadio, table.Sure, " radio radios radiotype rat transtype technology technologies technologie tecnologia tecnologias techno tech " +
			"technik teknologi технология systeme system emrlbsysteme "},
		{roleRadio, table.Good, " generation networktype standard "},
		{roleRadio, table.Likely, " type typ tipo act "},
		{roleName, table.Sure, " name sitename nom nome nombre naam nama nazwa bezeichnung label title название "},
		{roleName, table.Likely, " id code siteid ref "},
		{roleAzimuth, table.Sure, " azimuth azimut azimute azymut азимут 方位角 "},
		{roleAzimuth, table.Good, " bearing az azi hauptstrahlrichtung "},
		{roleAzimuth, table.Likely, " direction orientation richtung "},
		{roleTilt, table.Sure, " totaltilt totaldowntilt tilttotal "},
		{roleTilt, table.Good, " tilt downtilt inclinaison neigung inclinacion 下倾角 "},
		{roleTilt, table.Likely, " elevationangle anguloelevacao anguloelevacion "},
		{roleMechanicalTilt, table.Sure, " mechanicaltilt mechanicaldowntilt mechtilt mtilt tiltmechanical tiltmech tiltmecanique tiltmecanico 机械下倾角 "},
		{roleElectricalTilt, table.Sure, " electricaltilt electricaldowntilt electrictilt electilt etilt tiltelectrical tiltelec tiltelectrique tilteletrico 电下倾角 "},
		{roleSamples, table.Sure, " samples samplecount numsamples nsamples numbersamples measurements nbsamples "},
		{roleUpdated, table.Sure, " lastseen lastmeasured "},
		{roleUpdated, table.Good, " updated updatedat lastupdate lastupdated "},
		{rolePlacement, table.Sure, " placement indooroutdoor outdoorindoor inout "},
		{roleStatus, table.Sure, " status statut estado stato etat "},
	}
}
